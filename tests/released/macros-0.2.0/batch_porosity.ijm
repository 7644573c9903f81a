// Porosity of every image in a folder. Copy this macro and change it as you like.
//
//   fiji-porosity macro batch_porosity input=FOLDER output=FOLDER [method=NAME] [data_bar=90] ...
//
// It writes fields.csv, summary.csv and masks/. Run from ImageJ, it asks for the two folders.
// Further options are those of a batch, such as aggregate=auto, phases=true or decimal_comma=true.
// threshold_per=sample takes the threshold from the files as saved, without any steps of yours.

run("Porosity Macro Extensions");

options = getArgument();
if (options == "") {
    input = getDirectory("Folder of BSE images");
    output = getDirectory("Folder for the results");
    options = Ext.makeOption("input", input) + " " + Ext.makeOption("output", output);
}

setBatchMode(true);

// The images in natural order, without sidecars and earlier results. Each subfolder is a sample.
paths = split(Ext.startRun(options), "\n");
command = Ext.getCommand();                // "Pores by Regression II", or what method= asks for
commandOptions = Ext.getCommandOptions();  // such as "data_bar=auto mask"

for (i = 0; i < paths.length; i++) {
    showProgress(i, paths.length);

    // A file may hold several fields. One that cannot be read gets a row with its error.
    while (Ext.openNextField(paths[i]) != "") {

        // Your own steps go here, for example: run("Median...", "radius=1");

        // With keep_going, a field that is refused gets a row too, and the macro goes on.
        run(command, commandOptions + " keep_going");

        // Columns that you add with setResult() reach fields.csv as well.
        Ext.saveField();  // keeps the new rows, saves the masks and closes the images
    }
}

problem = Ext.finishRun();  // writes fields.csv and summary.csv
showProgress(1);
setBatchMode(false);
if (problem != "") exit(problem);
