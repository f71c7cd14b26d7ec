find_package(GTest REQUIRED)
include(GoogleTest)

add_executable(echelon_tests)
echelon_configure(echelon_tests)
echelon_sources(echelon_tests support brute_force cbc networks process ruled_networks seasonal_networks)
echelon_sources(echelon_tests model assertion_test cost_to_serve_test edits_test freight_test packed_test tariffs_test
                transfers_test verify_test)
echelon_sources(echelon_tests files/io benchmark_file_test freight_reader_test mapping_test mps_time_test names_test
                nothing_dropped_test own_tables_test option_words_test parts_test period_reader_test refusals_test
                stored_formats_test tariff_reader_test)
echelon_sources(echelon_tests files/table layout_test margins_test messy_tables_test staged_files_test table_faults_test
                dates_test long_tables_test reading_steps_test unit_ledger_test unit_test workbook_formats_test workbook_test)
echelon_sources(echelon_tests files places/gazetteer_test random_layout_test)
echelon_sources(echelon_tests core flow/alternating_lp_test flow/design_lp_test flow/exact_test flow/gate_choice_test
                flow/transport_test kernels/kernels_test problem/common_step_test problem/neighbours_test
                problem/quotas_test supply/coarse_test supply/lane_finder_test supply/linear_program_test supply/tangents_test
                supply/upstream_test)
echelon_sources(echelon_tests engine assign/limit_state_test assign/tenure_test assign/unmet_test branch/gomory_cut_test branch/horizon_test
                branch/joint_bounder_test branch/lp_test branch/sub_mip_test branch/tree_test paper/paper_test
                portfolio/crew_test portfolio/director_test portfolio/division_test portfolio/elite_pool_test
                portfolio/forest_test portfolio/learner_test portfolio/run_record_test portfolio/threads_test
                probe/site_probe_test refine/patches_test relax/ascent_test relax/climb_test relax/cover_test
                relax/joint_test relax/lane_cover_test relax/relaxation_test relax/site_relaxation_test relax/tiles_test
                start/construction_test start/design_dive_test walk/design_test walk/facility_set_test walk/moves_test
                walk/row_screen_test walk/schedule_test walk/search_test walk/site_tabu_test)
echelon_sources(echelon_tests solver charges_test cpus_test diagnosis/diagnosis_test diagnosis/reach_test edge_test flows_test optimum_test
                proof_test rules_test seasons_test solver_test stock_test time_test)
echelon_sources(echelon_tests app cluster/exchange_test cluster/ranks_test explain/explain_test explain/outage_test
                explain/questions_test run/output_folder_test edit/table_edit_test study/series_test tuning/race_test)
echelon_sources(echelon_tests cli arguments_test board_test changes_test charges_test checkpoint_test console_test merge_test
                own_data_test periods_test report_test rule_files_test scenarios_test seasons_test solve_test studies_test
                tariffs_test today_test tradeoff_test tune_test users_files_test)
target_include_directories(echelon_tests PRIVATE .)
target_compile_definitions(echelon_tests PRIVATE ECHELON_PROGRAM="$<TARGET_FILE:echelon_program>"
                                                 ECHELON_ROOT="${PROJECT_SOURCE_DIR}")
# The tests spend their time in the solver, so their own code need only compile fast.
target_compile_options(echelon_tests PRIVATE -O0)
target_link_libraries(echelon_tests PRIVATE echelon_cli GTest::gmock GTest::gtest_main)
add_dependencies(echelon_tests echelon_program)
gtest_discover_tests(echelon_tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)

foreach(script bench/scripts_test app/cluster/mpi_test app/cluster/slurm_test docs/commands_test files/table/small_disk_test
               workbench/workbench_test)
  add_test(NAME ${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh $<TARGET_FILE:echelon_program>)
  set_tests_properties(${script} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 400 LABELS external)
endforeach()

# CTest itself does not say why a test was skipped.
file(WRITE ${PROJECT_BINARY_DIR}/CTestCustom.cmake
     "set(CTEST_CUSTOM_POST_TEST \"sh -c \\\"grep -hs SKIPPED: Testing/Temporary/LastTest.log.tmp* || true\\\"\")\n")
