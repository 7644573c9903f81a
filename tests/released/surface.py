"""What 31127f4 promised, written out. A release may add to this record, and never edits it."""

FUNCTIONS = {
    "Field": "(pixels, pixel_size=None, data_bar=None, name='', slice=1, annotations=None, "
    "warnings=())",
    "Refusal": "(method, error)",
    "compare": "(image, *, region=None, aggregate=None, **options)",
    "itz_profile": "(result, aggregate=None, strip=5, reach=50, *, skip_edge=False)",
    "mean_profile": "(profiles)",
    "measure": "(image, method='regression2', *, region=None, aggregate=None, data_bar='auto', "
    "pixel_size=None, a=None, b=None, lower=None, upper=None, convention='robust', "
    "air_voids=False, void_diameter=30)",
    "plot_fit": "(result)",
    "plot_itz_profile": "(profile)",
    "plot_pore_sizes": "(sizes)",
    "pore_sizes": "(result)",
    "read": "(path, slice=None)",
    "read_fields": "(path)",
    "run_batch": "(inputs, out, *, masks=True, report=True, jobs=None, aggregate=None, itz=False, "
    "pore_sizes=False, progress=None, should_stop=None, **options)",
    "summarize": "(values, precision=0.1)",
    "synthetic_field": "(seed=0, *, shape=(768, 1024), porosity=10.0, pore_diameter=5.5, "
    "blur=1.2, noise=4.0, pixel_size=0.5, aggregate=0.0, air_voids=0.0, itz_excess=0.0, "
    "itz_width=15.0)",
    "welch_difference": "(first, second)",
    "imagej.register_commands": "()",
    "imagej.run_script": "(label)",
    "imagej.start": "(fiji=None, *, headless=True)",
}
OTHER_NAMES = "PorosityError Result __version__"

ATTRIBUTES = {
    "Result": "porosity sensitivity threshold a b warnings mask analysed pore_pixels "
    "analysed_pixels aggregate aggregate_share air_voids air_content method convention "
    "pixel_size data_bar field area fit error",
    "Fit": "levels counts cumulative lines scores",
    "Field": "pixels pixel_size data_bar name slice annotations warnings",
    "Summary": "n mean variance ci_low ci_high minimum maximum fields_needed precision",
    "Difference": "difference ci_low ci_high degrees_of_freedom",
    "ItzProfile": "distance porosity pixels pore_pixels edge_pixels unit strip skip_edge warnings",
    "MeanProfile": "distance mean ci_low ci_high fields pixels unit strip",
    "PoreSizes": "area diameter circularity touches_edge x y median_diameter resolution_limit "
    "distribution unit warnings",
    "SyntheticField": "field pores aggregate air_voids porosity bulk_porosity itz_excess "
    "itz_width porosity_at",
    "BatchResult": "rows summary differences warnings failed stopped out report",
}
COMPARED = ["overflow", "triangle", "moments", "regression1", "regression2"]

# Each line uses every flag of its command.
COMMAND_LINES = [
    "gui one.tif two.tif --demo --fiji dir",
    "macro file.ijm key=value other=value --fiji dir",
    "batch one two --out dir --method all --convention published --data-bar 9 --pixel-size 0.5 "
    "--a 1 --b 99 --lower 5-40 --upper 80-120 --air-voids --void-diameter 9 --strip 2 --reach 20 "
    "--skip-edge --precision 0.5 --no-masks --no-report --jobs 2 --aggregate dir --itz "
    "--pore-sizes",
    "demo dir",
    "install --fiji dir",
]
EXIT_CODES = {"success": 0, "failure": 1, "wrong usage": 2, "Ctrl-C": 130}

_FIELD_KEYS = (
    "data_bar pixel_size convention a b aggregate air_voids void_diameter current_slice keep_going"
)
MACRO_KEYS = {
    "Pores by Regression II": f"{_FIELD_KEYS} mask plot",
    "Pores by Regression I": f"{_FIELD_KEYS} mask plot",
    "Pores by Moments": f"{_FIELD_KEYS} mask plot",
    "Pores by Triangle": f"{_FIELD_KEYS} mask plot",
    "Pores by Overflow": f"{_FIELD_KEYS} lower upper mask plot",
    "Compare Pore Methods": f"{_FIELD_KEYS} lower upper mask plot montage",
    "ITZ Profile": f"{_FIELD_KEYS} method lower upper strip reach skip_edge plot results save",
    "Pore Sizes": f"{_FIELD_KEYS} method lower upper plot results save",
    "Porosity of Folder": "input output method convention data_bar pixel_size a b lower upper "
    "air_voids void_diameter strip reach skip_edge precision masks report jobs aggregate itz "
    "pore_sizes open_report keep_going",
    "Open Demo BSE Image": "",
    "Porosity Macro Extensions": "",
}
START_RUN_KEYS = (
    "input output method precision aggregate masks data_bar pixel_size convention a b lower upper "
    "air_voids void_diameter"
)
# With the number of their arguments.
EXT_FUNCTIONS = {
    "getOption": 2,
    "makeOption": 2,
    "withoutOptions": 2,
    "startRun": 1,
    "getCommand": 0,
    "getCommandOptions": 0,
    "openNextField": 1,
    "saveField": 0,
    "finishRun": 0,
}

RESULTS_COLUMNS = (
    "Image Slice Method Threshold Porosity_pct Sensitivity_pct Pore_px Analysed_px Pixel_um "
    "Data_bar_rows Start_a Peak_b Convention Warnings Error Aggregate_pct Air_pct"
)
_STRIP = "Distance From To Unit Porosity_pct Pore_px Analysed_px Edge_px"
_PORE = "Pore Area Diameter Unit Circularity Touches_edge X_px Y_px"
COMMAND_COLUMNS = {
    "Pores by Regression II": RESULTS_COLUMNS,
    "ITZ Profile": f"Image Slice Method Threshold {_STRIP} Warnings",
    # Results keeps its first place for any column called Area.
    "Pore Sizes": f"Area Image Slice Method Threshold {_PORE.replace(' Area', '')} Warnings",
}
FILE_COLUMNS = {
    "fields.csv": f"{RESULTS_COLUMNS} Sample Outlier Mask",
    "summary.csv": "Sample Method N Mean_pct Variance CI_low_pct CI_high_pct Min_pct Max_pct "
    "Fields_needed Warnings",
    "differences.csv": "Sample Minus_sample Method Difference_pct CI_low_pct CI_high_pct "
    "Degrees_of_freedom Warnings",
    "itz_fields.csv": f"Sample Image Slice Method {_STRIP}",
    "itz_summary.csv": "Sample Method Distance From To Unit N Mean_pct CI_low_pct CI_high_pct "
    "Analysed_px",
    "pores.csv": f"Sample Image Slice Method {_PORE}",
    "pore_sizes.csv": "Sample Method Diameter Unit Pores Area Cumulative_area_pct "
    "Median_diameter Resolution_limit",
}

MODULES = {
    "": "__main__ api batch cli core drawing errors files imagej report tables version",
    "batch.": "analysis detail_tables details options output_folder outputs result running "
    "samples scheduling",
    "cli.": "batch commands demo flags parser",
    "core.": "air_voids area arguments blocks data_bar diagnosis field fit grey histogram itz "
    "landmarks measurement methods option_values options outline packed_mask perimeter pores "
    "published result rules statistics synthetic synthetic_shapes threshold",
    "drawing.": "captions charts colours figures montage notebook overlay",
    "files.": "descriptions folders image_file mask_names masks metadata opening pictures reading "
    "sidecars tiff units vendors writing",
    "files.vendors.": "fei hitachi jeol phenom record tescan zeiss",
    "imagej.": "bundled commands dialogs dispatch failures fields fiji_folder grey_values hosts "
    "installing java launching macro_options macros masks overlays pixels plots preview "
    "results_tables selections",
    "imagej.commands.": "command demo details extensions folder macro_run measuring pores",
    "report.": "gallery methods_text page sample_plots svg",
}
