#include "app/edit/figures.hpp"

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/distance_unit.hpp"

namespace echelon {
namespace {

std::optional<double> usual_figure(const DraftTable& table, const std::string& column) {
  const Schema& schema = table.schema();
  const Column& own = schema.columns[schema.column(column)];
  const bool is_road = schema.is_lanes() && !table.has_column("unit_cost");
  if (own.required || own.is_position() || (is_road && column != "capacity")) return std::nullopt;
  if (column.ends_with("capacity") || column.starts_with("max") || schema.name == "service_levels") return kInfinity;
  if (is_one_of(column, "lead_time distance km_per_day line_speed stock_load unmet_cost quantity")) return std::nullopt;
  if (column.ends_with("_factor") || is_one_of(column, "tier shipments count circuity years weight discount")) return 1;
  return column == "stock_exponent" ? Network{}.stock_exponent : 0;
}

std::optional<double> figure_in(const DraftTable& table, int row, const std::string& column) {
  const Value cell = table.at(row, column);
  if (const double* figure = std::get_if<double>(&cell)) return *figure;
  return means_no_limit(table.text(row, column)) ? std::optional(kInfinity) : std::nullopt;
}

}  // namespace

Figures::Figures(NetworkDraft& draft, const DraftTable& table, std::string column)
    : table_(table), column_(std::move(column)), usual_(usual_figure(table, column_)) {
  const std::string& name = table.name();
  const DraftTable& settings = draft.table("settings");
  if (is_one_of(name, "dcs customers periods") && settings.schema().has(column_)) {
    inherit(settings, column_, "");
    // No one figure stands for those of several periods.
    if (name != "periods" && draft.table("periods").has_column(column_)) {
      const DraftTable& periods = draft.table("periods");
      for (int row = 0; row < periods.rows(); ++row) parent_ = periods.is_empty(row, column_) ? parent_ : nullptr;
      usual_.reset();
    }
  }
  if (name == "periods" && column_ == "discount" && !settings.is_empty(0, "discount_rate")) usual_.reset();
  if (name == "dc_sizes" && is_one_of(column_, "closing_cost volume_capacity"))
    inherit(draft.table("dcs"), column_, "dc");
  if (name == "dc_periods") inherit(draft.table("dcs"), column_, "dc");
  if (name == "plant_periods") inherit(draft.table("plants"), column_, "plant");
  if (column_ == "line_use") inherit(draft.table("products"), "capacity_use", "product");
}

void Figures::inherit(const DraftTable& parent, std::string column, std::string key) {
  parent_ = &parent;
  parents_column_ = std::move(column);
  key_ = std::move(key);
  if (!key_.empty()) parents_rows_ = parent.rows_by_name();
}

std::optional<double> Figures::in(int row) const {
  if (!table_.is_empty(row, column_)) return figure_in(table_, row, column_);
  if (parent_ == nullptr) return usual_;
  if (column_ == "line_use" && table_.is_empty(row, "line")) return std::nullopt;
  const auto found = parents_rows_.find(table_.text(row, key_));
  if (!key_.empty() && found == parents_rows_.end()) return std::nullopt;
  const int parents_row = key_.empty() ? 0 : found->second;
  return parent_->is_empty(parents_row, parents_column_) ? usual_figure(*parent_, parents_column_)
                                                         : figure_in(*parent_, parents_row, parents_column_);
}

double to_plain_units(double km_per_unit, const Column& column, std::string_view name) {
  const bool is_per_km = column.dimension.per == Dimension::Per::kKm;
  if (!column.name_in_miles.empty()) return name == column.name ? 1 : (is_per_km ? 1 / kKmPerMile : kKmPerMile);
  return column.dimension.kind == Dimension::Kind::kLength ? km_per_unit : 1;
}

}  // namespace echelon
