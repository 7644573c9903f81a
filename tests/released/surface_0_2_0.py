"""What 3978e1a promised, written out. It is never edited."""

FUNCTIONS = {
    "Field": (
        "(pixels, pixel_size=None, data_bar=None, name='', slice=1, annotations=None, "
        "warnings=(), scales=(), selection=None)"
    ),
    "Refusal": "(method, error)",
    "compare": "(image, *, region=None, aggregate=None, methods='all', **options)",
    "degree_of_hydration": "(clinker, w_c, *, cement_density=3.15)",
    "find_aggregate": (
        "(image, grain_diameter=None, *, region=None, data_bar='auto', pixel_size=None)"
    ),
    "itz_profile": (
        "(result, aggregate=None, strip=5, reach=50, *, skip_edge=False, aggregate_label=None)"
    ),
    "mean_profile": "(profiles)",
    "measure": (
        "(image, method='regression2', *, region=None, aggregate=None, data_bar='auto', "
        "pixel_size=None, a=None, b=None, lower=None, upper=None, convention='robust', "
        "air_voids=False, void_diameter=30, threshold=None, resin=None, aggregate_label=None, "
        "grain_diameter=None, void_shape='round', cracks=False, crack_length=100)"
    ),
    "phases": (
        "(image, *, region=None, aggregate=None, clinker_threshold=None, w_c=None, "
        "cement_density=3.15, **options)"
    ),
    "plot_fit": "(result)",
    "plot_itz_profile": "(profile)",
    "plot_pore_sizes": "(sizes)",
    "pore_sizes": "(result)",
    "read": "(path, slice=None)",
    "read_fields": "(path)",
    "recovery": (
        "(image, method='regression2', *, seed=0, region=None, aggregate=None, **options)"
    ),
    "run_batch": (
        "(inputs, out, *, masks=True, report=True, jobs=None, aggregate=None, itz=False, "
        "pore_sizes=False, progress=None, should_stop=None, threshold_per='field', "
        "phases=False, recovery=False, decimal_comma=False, **options)"
    ),
    "summarize": "(values, precision=0.1)",
    "synthetic_field": (
        "(seed=0, *, shape=(768, 1024), porosity=10.0, pore_diameter=5.5, blur=1.2, noise=4.0, "
        "pixel_size=0.5, aggregate=0.0, air_voids=0.0, itz_excess=0.0, itz_width=15.0, "
        "realistic_sand=False)"
    ),
    "welch_difference": "(first, second)",
    "imagej.register_commands": "()",
    "imagej.run_script": "(label)",
    "imagej.start": "(fiji=None, *, headless=True)",
}
OTHER_NAMES = "PorosityError __version__ Result"
ATTRIBUTES = {
    "Result": (
        "a aggregate aggregate_share air_content air_voids analysed analysed_pixels area b "
        "convention crack_share cracks data_bar error field fit mask method pixel_size "
        "pixel_size_source pore_pixels pores porosity porosity_range resin sensitivity "
        "smoothing threshold warnings"
    ),
    "Field": (
        "pixels pixel_size data_bar name slice annotations selection warnings pixel_size_source"
        " scales with_pixel_size with_scales"
    ),
    "Phases": (
        "porosity hydrates clinker labels clinker_threshold clinker_grey w_c "
        "degree_of_hydration warnings result"
    ),
    "Recovery": "share before after painted method warnings result",
    "Summary": "n mean variance ci_low ci_high minimum maximum fields_needed precision",
    "Difference": "difference ci_low ci_high degrees_of_freedom",
    "ItzProfile": (
        "distance porosity clinker pixels pore_pixels edge_pixels unit strip skip_edge warnings"
    ),
    "MeanProfile": "distance mean ci_low ci_high clinker fields pixels unit strip",
    "PoreSizes": (
        "area diameter circularity touches_edge x y median_diameter resolution_limit "
        "distribution unit warnings"
    ),
    "SyntheticField": (
        "field pores aggregate air_voids clinker porosity bulk_porosity itz_excess itz_width "
        "porosity_at"
    ),
    "BatchResult": "rows summary differences warnings failed stopped saved out report",
}
COMMAND_LINES = [
    (
        "batch one --out dir --method fixed,contrast --threshold 70 --resin 5 --aggregate auto "
        "--aggregate-label 2 --grain-diameter 50 --void-shape any --cracks --crack-length 50 "
        "--clinker-threshold 200 --w-c a=0.4,b=0.5 --cement-density 3 --threshold-per sample "
        "--phases --recovery --decimal-comma"
    ),
    "plugin --fiji dir --remove",
    "plugin --out file.jar",
]
MACRO_KEYS = {
    "Pores by Regression II": (
        "data_bar pixel_size convention a b aggregate aggregate_label grain_diameter air_voids "
        "void_diameter void_shape cracks crack_length threshold_per current_slice keep_going "
        "mask plot"
    ),
    "Pores by Contrast": (
        "data_bar pixel_size convention a b resin aggregate aggregate_label grain_diameter "
        "air_voids void_diameter void_shape cracks crack_length threshold_per current_slice "
        "keep_going mask plot"
    ),
    "Pores by Regression I": (
        "data_bar pixel_size convention a b aggregate aggregate_label grain_diameter air_voids "
        "void_diameter void_shape cracks crack_length threshold_per current_slice keep_going "
        "mask plot"
    ),
    "Pores by Moments": (
        "data_bar pixel_size convention a b aggregate aggregate_label grain_diameter air_voids "
        "void_diameter void_shape cracks crack_length threshold_per current_slice keep_going "
        "mask plot"
    ),
    "Pores by Triangle": (
        "data_bar pixel_size convention a b aggregate aggregate_label grain_diameter air_voids "
        "void_diameter void_shape cracks crack_length threshold_per current_slice keep_going "
        "mask plot"
    ),
    "Pores by Overflow": (
        "data_bar pixel_size convention a b lower upper aggregate aggregate_label "
        "grain_diameter air_voids void_diameter void_shape cracks crack_length threshold_per "
        "current_slice keep_going mask plot"
    ),
    "Pores by Fixed Threshold": (
        "data_bar pixel_size convention a b threshold aggregate aggregate_label grain_diameter "
        "air_voids void_diameter void_shape cracks crack_length threshold_per current_slice "
        "keep_going mask plot"
    ),
    "Compare Pore Methods": (
        "method data_bar pixel_size convention a b lower upper threshold resin aggregate "
        "aggregate_label grain_diameter air_voids void_diameter void_shape cracks crack_length "
        "threshold_per current_slice keep_going mask plot montage"
    ),
    "Check Recovery": (
        "method data_bar pixel_size convention a b lower upper threshold resin aggregate "
        "aggregate_label grain_diameter air_voids void_diameter void_shape cracks crack_length "
        "threshold_per current_slice keep_going seed painted"
    ),
    "Cement Phases": (
        "data_bar pixel_size convention a b resin aggregate aggregate_label grain_diameter "
        "air_voids void_diameter void_shape cracks crack_length threshold_per current_slice "
        "keep_going threshold clinker_threshold cement_density w_c mask labels plot"
    ),
    "Pore Sizes": (
        "method data_bar pixel_size convention a b lower upper threshold resin aggregate "
        "aggregate_label grain_diameter air_voids void_diameter void_shape cracks crack_length "
        "threshold_per current_slice keep_going plot results save decimal_comma"
    ),
    "Find Aggregate": "hand_over grain_diameter pixel_size data_bar current_slice",
    "ITZ Profile": (
        "method data_bar pixel_size convention a b lower upper threshold resin aggregate "
        "aggregate_label grain_diameter air_voids void_diameter void_shape cracks crack_length "
        "threshold_per current_slice keep_going strip reach skip_edge clinker_threshold clinker"
        " plot results save decimal_comma"
    ),
    "Porosity of Folder": (
        "input output method convention data_bar pixel_size a b lower upper air_voids "
        "void_diameter strip reach skip_edge precision threshold resin aggregate_label "
        "grain_diameter void_shape cracks crack_length clinker_threshold w_c cement_density "
        "masks report jobs aggregate itz pore_sizes threshold_per phases recovery decimal_comma"
        " open_report keep_going"
    ),
    "Open Demo BSE Image": "",
    "Porosity Macro Extensions": "",
}
START_RUN_KEYS = (
    "input output method precision data_bar pixel_size convention a b lower upper threshold"
    " resin aggregate_label grain_diameter air_voids void_diameter void_shape cracks "
    "crack_length aggregate threshold_per w_c clinker_threshold cement_density masks phases"
    " decimal_comma"
)
EXT_FUNCTIONS = {"savePicture": 1}
FILE_COLUMNS = {
    "fields.csv": (
        "Image Slice Method Threshold Porosity_pct Sensitivity_pct Pore_px Analysed_px Pixel_um"
        " Data_bar_rows Start_a Peak_b Convention Warnings Error Aggregate_pct Air_pct Sample "
        "Outlier Mask Range_low_pct Range_high_pct Resin Smoothing_px Pixel_source Crack_pct "
        "Copy_of"
    ),
    "summary.csv": (
        "Sample Method N Mean_pct Variance CI_low_pct CI_high_pct Min_pct Max_pct Fields_needed"
        " Warnings Aggregate_pct"
    ),
    "differences.csv": (
        "Sample Minus_sample Method Difference_pct CI_low_pct CI_high_pct Degrees_of_freedom "
        "Warnings"
    ),
    "itz_fields.csv": (
        "Sample Image Slice Method Distance From To Unit Porosity_pct Pore_px Analysed_px Edge_px"
    ),
    "itz_summary.csv": (
        "Sample Method Distance From To Unit N Mean_pct CI_low_pct CI_high_pct Analysed_px"
    ),
    "pores.csv": (
        "Sample Image Slice Method Pore Area Diameter Unit Circularity Touches_edge X_px Y_px"
    ),
    "pore_sizes.csv": (
        "Sample Method Diameter Unit Pores Area Cumulative_area_pct Median_diameter "
        "Resolution_limit"
    ),
}
FILE_COLUMNS_WITH_EVERYTHING = {
    "fields.csv": (
        "Image Slice Method Threshold Porosity_pct Sensitivity_pct Pore_px Analysed_px Pixel_um"
        " Data_bar_rows Start_a Peak_b Convention Warnings Error Aggregate_pct Air_pct Sample "
        "Outlier Mask Range_low_pct Range_high_pct Resin Smoothing_px Pixel_source Crack_pct "
        "Copy_of Hydrates_pct Clinker_pct Clinker_threshold W_c Hydration Recovery Painted_pct"
    ),
    "summary.csv": (
        "Sample Method N Mean_pct Variance CI_low_pct CI_high_pct Min_pct Max_pct Fields_needed"
        " Warnings Range_low_pct Range_high_pct Aggregate_pct Air_pct Crack_pct Hydrates_pct "
        "Hydrates_CI_low_pct Hydrates_CI_high_pct Clinker_pct Clinker_CI_low_pct "
        "Clinker_CI_high_pct W_c Hydration Hydration_CI_low Hydration_CI_high Recovery"
    ),
    "differences.csv": (
        "Sample Minus_sample Method Difference_pct CI_low_pct CI_high_pct Degrees_of_freedom "
        "Warnings"
    ),
    "itz_fields.csv": (
        "Sample Image Slice Method Distance From To Unit Porosity_pct Pore_px Analysed_px "
        "Edge_px Clinker_pct"
    ),
    "itz_summary.csv": (
        "Sample Method Distance From To Unit N Mean_pct CI_low_pct CI_high_pct Analysed_px "
        "Clinker_pct"
    ),
    "pores.csv": (
        "Sample Image Slice Method Pore Area Diameter Unit Circularity Touches_edge X_px Y_px"
    ),
    "pore_sizes.csv": (
        "Sample Method Diameter Unit Pores Area Cumulative_area_pct Median_diameter "
        "Resolution_limit"
    ),
}
MODULES = {
    "": (
        "__main__ api batch cli core drawing errors files imagej old_names report study tables "
        "version warnings"
    ),
    "batch.": (
        "analysis batch_options brightness copies findings folder_lock found_masks "
        "further_means itz_and_pore_rows mask_stems output_folder plan pooling result rows "
        "run_writer sample_thresholds samples scheduling stopping summary_text"
    ),
    "cli.": "batch commands demo flags parser",
    "core.": (
        "arrays contrast field fitting geometry measurement mortar options phases pixel_size "
        "precedence recovery result sample_pool simulation specimen statistics text_parsing "
        "thresholds"
    ),
    "core.arrays.": "blocks checks packed_mask rows",
    "core.contrast.": "clinker fitting levels peaks resin smoothing survey",
    "core.geometry.": "itz perimeter pores",
    "core.mortar.": "binary checks chords dark_patches grains paste smooth_patches voids",
    "core.mortar.grains.": "candidates edge finding sieve stone texture",
    "core.mortar.voids.": "air_voids cracks outline wide_voids",
    "core.simulation.": "sand shapes synthetic",
    "core.specimen.": "appearance area blanks data_bar grey labels",
    "core.specimen.appearance.": "inversion judging resin_edge seams unevenness view",
    "core.specimen.blanks.": "boxes corners finding rotated_bar surround walls",
    "core.thresholds.": (
        "diagnosis fit histogram landmarks methods published rules specks tally thresholder"
    ),
    "drawing.": "captions charts colours figures montage notebook overlay",
    "files.": (
        "descriptions folders given greys image_file known_files likeness mask_names masks "
        "metadata opening pages pictures reading saved_selection sidecars tiff tiff_pixels "
        "units vendors writing"
    ),
    "files.vendors.": "fei hitachi jeol phenom record tescan zeiss",
    "imagej.": "asking bridge commands plugin reading showing starting",
    "imagej.asking.": "dialogs layout macro_options preview readouts views",
    "imagej.bridge.": "in_process java mirrors pixels to_parent",
    "imagej.commands.": (
        "aggregate command demo extensions failures folder image_options inputs itz_and_sizes "
        "macro_run measuring on_image phases pores recovery run_field slice_pores"
    ),
    "imagej.plugin.": "jar placing set_up settings wheel worker",
    "imagej.reading.": "file_info grey_values open_image scales selections slices sources",
    "imagej.showing.": "grains masks overlays placing plots results_tables text windows",
    "imagej.starting.": (
        "bundled dispatch fiji_folder finding_java hosts installing java_setup launching macros"
        " script_parameters"
    ),
    "report.": ("composition gallery methods_text page sample_plots svg threshold_text wording"),
    "warnings.": "files kind macros mortar phases samples specimen thresholds",
}
