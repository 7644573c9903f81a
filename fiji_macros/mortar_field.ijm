// The ITZ profile and the pore sizes of one field of mortar or concrete.
//
//   fiji-porosity macro mortar_field image=FILE aggregate=MASK output=FOLDER [air_voids=true] ...
//
// MASK is auto to have the aggregate found, a mask file, or a folder of masks named like the
// images. Any option of ITZ Profile may follow. The macro writes two tables and two plots, named
// after the image. Run from ImageJ, it asks for the files.

run("Porosity Macro Extensions");

options = getArgument();
if (options == "") {
    options = Ext.makeOption("image", File.openDialog("BSE image"));
    aggregate = "auto";
    if (!getBoolean("Where is the aggregate?", "Find it", "In a mask file"))
        aggregate = File.openDialog("Its aggregate mask");
    options = options + " " + Ext.makeOption("aggregate", aggregate);
    options = options + " " + Ext.makeOption("output", getDirectory("Folder for the results"));
}
image = Ext.getOption(options, "image");
output = Ext.getOption(options, "output");
aggregate = Ext.getOption(options, "aggregate");
if (image == "" || aggregate == "" || output == "")
    exit("Give image=FILE aggregate=MASK output=FOLDER. MASK may be auto.");
forProfile = Ext.withoutOptions(options, "image output");
forSizes = Ext.withoutOptions(forProfile, "strip reach skip_edge clinker clinker_threshold clinker_grey");

setBatchMode(true);
open(image);
field = getImageID();
File.makeDirectory(output);
prefix = output + File.separator + File.getNameWithoutExtension(image);

run("ITZ Profile", forProfile + " " + Ext.makeOption("save", prefix + "_itz.csv"));
Ext.savePicture(prefix + "_itz.png");  // the plot is the current image
close();

selectImage(field);
run("Pore Sizes", forSizes + " " + Ext.makeOption("save", prefix + "_pores.csv"));
Ext.savePicture(prefix + "_pores.png");
close();

selectImage(field);
close();
setBatchMode(false);
row = nResults - 1;
print("Porosity of the paste: " + d2s(getResult("Porosity_pct", row), 2) + " %");
print("Aggregate: " + d2s(getResult("Aggregate_pct", row), 1) + " %");
air = getResult("Air_pct", row);
if (!isNaN(air)) print("Air: " + d2s(air, 1) + " %");
