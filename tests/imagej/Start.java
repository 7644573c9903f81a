import java.awt.GraphicsEnvironment;

/** Starts ImageJ or Fiji with no Python in sight, runs one command, and waits for its input to end. */
public class Start {
    public static void main(String[] arguments) throws Exception {
        boolean hasDisplay = !GraphicsEnvironment.isHeadless();
        if (arguments[0].equals("fiji")) {
            Class.forName("net.imagej.patcher.LegacyInjector").getMethod("preinit").invoke(null);
            Object gateway = Class.forName("net.imagej.ImageJ").getConstructor().newInstance();
            Object ui = gateway.getClass().getMethod("ui").invoke(gateway);
            if (hasDisplay) ui.getClass().getMethod("showUI").invoke(ui);
        } else if (hasDisplay) {
            ij.ImageJ.main(new String[] {"-port0"});
        } else {
            // What Fiji's --headless does.
            Class.forName("net.imagej.patcher.LegacyInjector").getMethod("preinit").invoke(null);
        }
        ij.IJ.run("Open Demo BSE Image");
        System.out.println("started");
        System.in.read();
        Runtime.getRuntime().halt(0);
    }
}
