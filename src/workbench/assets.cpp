#include "workbench/assets.hpp"

#include "app/report/page.hpp"
#include "model/embed.hpp"
#include "workbench/reading.hpp"

namespace echelon::workbench {

ECHELON_EMBED(workbench_css, ECHELON_WORKBENCH_DIR "/workbench.css")
ECHELON_EMBED(workbench_server_js, ECHELON_WORKBENCH_DIR "/server.js")
ECHELON_EMBED(workbench_forms_js, ECHELON_WORKBENCH_DIR "/forms.js")
ECHELON_EMBED(workbench_sheet_grid_js, ECHELON_WORKBENCH_DIR "/sheet_grid.js")
ECHELON_EMBED(workbench_mapping_js, ECHELON_WORKBENCH_DIR "/mapping.js")
ECHELON_EMBED(workbench_places_js, ECHELON_WORKBENCH_DIR "/places.js")
ECHELON_EMBED(workbench_data_js, ECHELON_WORKBENCH_DIR "/data.js")
ECHELON_EMBED(workbench_site_panel_js, ECHELON_WORKBENCH_DIR "/site_panel.js")
ECHELON_EMBED(workbench_board_js, ECHELON_WORKBENCH_DIR "/board.js")
ECHELON_EMBED(workbench_what_if_js, ECHELON_WORKBENCH_DIR "/what_if.js")
ECHELON_EMBED(workbench_kept_js, ECHELON_WORKBENCH_DIR "/kept.js")
ECHELON_EMBED(workbench_hand_over_js, ECHELON_WORKBENCH_DIR "/hand_over.js")
ECHELON_EMBED(workbench_shell_js, ECHELON_WORKBENCH_DIR "/shell.js")
ECHELON_EMBED(tutorial_orders, ECHELON_TUTORIAL_DIR "/Orders 2026.csv")
ECHELON_EMBED(tutorial_warehouses, ECHELON_TUTORIAL_DIR "/Warehouses.csv")
ECHELON_EMBED(tutorial_levels, ECHELON_TUTORIAL_DIR "/service_levels.csv")
ECHELON_EMBED(tutorial_settings, ECHELON_TUTORIAL_DIR "/settings.csv")
ECHELON_EMBED(tutorial_tariffs, ECHELON_TUTORIAL_DIR "/tariffs.csv")

std::string page() {
  return make_served_page(
      vocabulary(), workbench_css(),
      {workbench_server_js(), workbench_forms_js(), workbench_sheet_grid_js(), workbench_mapping_js(),
       workbench_places_js(), workbench_data_js(), workbench_site_panel_js(), workbench_board_js(),
       workbench_what_if_js(), workbench_kept_js(), workbench_hand_over_js(), workbench_shell_js()});
}

std::vector<std::pair<std::string_view, std::string_view>> tutorial_files() {
  return {{"Orders 2026.csv", tutorial_orders()},
          {"Warehouses.csv", tutorial_warehouses()},
          {"service_levels.csv", tutorial_levels()},
          {"settings.csv", tutorial_settings()},
          {"tariffs.csv", tutorial_tariffs()}};
}

}  // namespace echelon::workbench
