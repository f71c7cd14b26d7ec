# Folders are listed from the bottom up: each may use only those before it.
add_library(echelon_core STATIC)
echelon_configure(echelon_core)
echelon_sources(echelon_core model changes charges cost_to_serve distance_unit duties edits flow_limits freight generated_rules
                             generator legs periods place_index rate_card rated_lanes renumbering rules service_levels shipment_sizes
                             spelt_lanes storage today transfers validate validate_freight verify verify_flows verify_periods
                             verify_ties verify_upstream words)
echelon_sources(echelon_core core/kernels dispatch)
echelon_sources(echelon_core files/table archive binding body byte_source cell_parser csv dates decimal_mark decode grid_sheet
                             header_check layout lines mapping mapping_line margins matrix_rows naming number number_format running_sum scales
                             schema side_columns sources staged_files survey table table_set table_writer text total_judge
                             total_rules unit unit_ledger vocabulary witnesses workbook workbook_writer xml_part)
echelon_sources(echelon_core files/places gazetteer place_list postcodes settlements territories)
echelon_sources(echelon_core files/io area_list bands benchmark_file carrier_grid column_meanings demand_reader draft_mapping freight_reader mps
                             mps_charges mps_file mps_ties mps_time names network_reader network_schema network_writer option_words
                             order_reader period_reader moved_sites place_names plan_reader plan_words plan_writer reading
                             service_reader sheet_guess sheet_profile site_placer suspicions tariff_reader today_reader)
set(places_folder ${CMAKE_CURRENT_SOURCE_DIR}/files/places/data)
file(GLOB places_files ${places_folder}/*.gz)
target_sources(echelon_core PRIVATE files/places/built_in.cpp)
set_source_files_properties(files/places/built_in.cpp PROPERTIES OBJECT_DEPENDS "${places_files}"
                            COMPILE_DEFINITIONS ECHELON_PLACES_DIR="${places_folder}")
echelon_sources(echelon_core core/problem charge common_step effort horizon lanes neighbours problem quotas solution translate
                             translate_charges translate_plan translate_rows translate_upstream upstream)
echelon_sources(echelon_core core/supply bundle coarse flow_lp flow_lp_charges intake joined joined_units joined_upstream
                             lane_finder linear_program prices supply_lp tangents)
echelon_sources(echelon_core core/flow alternating_lp balance design_lp exact gate_choice gate_screen given_plan
                             lane_search open_sites schedule_lp shedding tied_supply transport)
echelon_sources(echelon_core engine/relax ascent climb course cover ground guide horizon_relaxation inlet_bound joint_relaxation
                             joint_slope joint_values knapsack lane_cover multipliers openness quota_cover relaxation site_relaxation
                             stock_knapsack storage_paths tiles)
echelon_sources(echelon_core engine/branch core_root dive gomory_cut horizon_lp joint_bounder lp_model lp_model_charges lp_model_cuts lp_tree node
                             root rounding_cut safe_lp sub_mip tree)
echelon_sources(echelon_core engine/assign assign candidates crossover design exchange_graph exchange_move limit_search
                             limit_state local_supply packing period_plans repair rounding spare_room tied_rounding unit_search)
echelon_sources(echelon_core engine/start construction design_dive mending schedule_start seeding)
echelon_sources(echelon_core engine/walk design_book design_valuer facility_screen facility_set flow_valuer lane_excess lane_pivots median_state
                             median_valuer period_screen product_flow row_screen schedule_moves search
                             site_moves site_tabu
                             transport_valuer two_stage walk)
echelon_sources(echelon_core engine/refine bundles mosaic patch region)
echelon_sources(echelon_core engine/portfolio board bounding crew design_walks director division elite_pool forest
                             lane_walks learner methods outside portfolio proposals refining run_record walks)
echelon_sources(echelon_core engine/probe limit_probe outage_probe site_probe)
echelon_sources(echelon_core engine/paper first_plan greedy_supply paper_engine paper_search)
echelon_sources(echelon_core solver/diagnosis customer_obstacles elastic flow_obstacles nearest obstacles
                             period_obstacles reach rule_obstacles supply_obstacles)
echelon_sources(echelon_core solver cpus evaluate solver split_advice)
target_link_libraries(echelon_core PUBLIC Threads::Threads OpenMP::OpenMP_CXX TBB::tbb fmt::fmt ZLIB::ZLIB
                                          ICU::i18n ICU::uc EXPAT::EXPAT PkgConfig::Clp PkgConfig::Zip PkgConfig::XlsxWriter)
echelon_add_kernels(echelon_core scalar 1 -fno-tree-vectorize -fno-tree-slp-vectorize -Wno-unknown-pragmas)
echelon_add_kernels(echelon_core baseline 2 -fopenmp-simd)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  echelon_add_kernels(echelon_core avx2 4 -fopenmp-simd -mavx2)
  echelon_add_kernels(echelon_core avx512 8 -fopenmp-simd -mavx512f -mprefer-vector-width=512)
endif()

# The public library. Being shared, it keeps its dependencies out of its users' builds.
add_library(echelon SHARED solver/solve.cpp)
add_library(echelon::echelon ALIAS echelon)
echelon_configure(echelon)
target_compile_features(echelon PUBLIC cxx_std_20)
target_include_directories(echelon INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(echelon PRIVATE -Wl,--whole-archive $<TARGET_FILE:echelon_core> -Wl,--no-whole-archive echelon_core)
target_link_options(echelon PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(echelon PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(NOT ECHELON_BUILD_PROGRAM AND NOT ECHELON_BUILD_PYTHON)
  return()
endif()

add_library(echelon_app STATIC solver/solve.cpp app/report/assets.cpp)
echelon_configure(echelon_app)
echelon_sources(echelon_app app sources)
echelon_sources(echelon_app app/record hdf5 run_file)
echelon_sources(echelon_app app/cluster exchange messages world)
echelon_sources(echelon_app app/tuning grid_search race tuned_config tuner)
echelon_sources(echelon_app app/edit appended_rows conditions draft draft_table edit_row edit_words figures given_forms
                            period_edits short_forms table_edit)
echelon_sources(echelon_app app/study baseline count_sweep edit_assumptions mean_design new_dcs runner scenario_runs
                            scenario_table series sweep todays_freight tradeoff)
echelon_sources(echelon_app app/explain count_limits explain explanation_files limit_values load_shift outage outages
                            site_values spared_demand)
echelon_sources(echelon_app app/report business_case geojson page report_data service summary summary_sheet)
echelon_sources(echelon_app app/run comparison frontier manifest merge output_folder run run_files stored_runs
                            study_files)
target_compile_definitions(echelon_app PUBLIC ECHELON_VERSION="${PROJECT_VERSION}")
target_link_libraries(echelon_app PUBLIC echelon_core hdf5::hdf5 Boost::headers nlohmann_json::nlohmann_json)
if(ECHELON_WITH_MPI AND MPI_C_FOUND)
  target_compile_definitions(echelon_app PUBLIC ECHELON_HAS_MPI PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(echelon_app PRIVATE MPI::MPI_C)
endif()

set(page_folder ${CMAKE_CURRENT_SOURCE_DIR}/app/report/page)
file(GLOB page_files ${page_folder}/*)
set(page_paths ECHELON_PAGE_DIR="${page_folder}" ECHELON_LEAFLET_JS="${ECHELON_LEAFLET_JS}"
               ECHELON_LEAFLET_CSS="${ECHELON_LEAFLET_DIR}/leaflet.css")
set_source_files_properties(app/report/assets.cpp PROPERTIES OBJECT_DEPENDS "${page_files}"
                                                         COMPILE_DEFINITIONS "${page_paths}")

if(NOT ECHELON_BUILD_PROGRAM)
  return()
endif()

add_library(echelon_workbench STATIC workbench/assets.cpp)
echelon_configure(echelon_workbench)
echelon_sources(echelon_workbench workbench first_studies guard job reading runs server sheets study study_folder what_ifs)
target_link_libraries(echelon_workbench PUBLIC echelon_app PRIVATE PkgConfig::HttpLib)
set(workbench_folder ${CMAKE_CURRENT_SOURCE_DIR}/workbench/page)
set(tutorial_folder ${PROJECT_SOURCE_DIR}/instances/orders)
file(GLOB workbench_files ${workbench_folder}/* ${tutorial_folder}/*)
set(workbench_paths ECHELON_WORKBENCH_DIR="${workbench_folder}" ECHELON_TUTORIAL_DIR="${tutorial_folder}")
set_source_files_properties(workbench/assets.cpp PROPERTIES OBJECT_DEPENDS "${workbench_files}"
                                                            COMPILE_DEFINITIONS "${workbench_paths}")

add_library(echelon_cli STATIC)
echelon_configure(echelon_cli)
echelon_sources(echelon_cli cli arguments check config_file console convert evaluate explain export generate greenfield
                            inputs merge open options placements scenarios signals solve tradeoff tune)
target_link_libraries(echelon_cli PUBLIC echelon_workbench Boost::program_options)

add_executable(echelon_program cli/main.cpp)
echelon_configure(echelon_program)
target_link_libraries(echelon_program PRIVATE echelon_cli)
set_target_properties(echelon_program PROPERTIES OUTPUT_NAME echelon RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The presets lie beside the program in a build tree, wherever that is.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/configs SYMBOLIC)
