title: wheelermap
intro_text: Each sample's results on the whole graph.
run_modules: [custom_content]
custom_content:
  order: [alignments, mapq, classes, reads_by_tag, coverage, totals, seeds_per_read, seed_length, tags_per_seed]
fn_clean_sample_names: false
show_analysis_paths: false
make_data_dir: false

# Nothing leaves the machine.
no_version_check: true
no_ai: true
megaqc_upload: false
