#include "app/edit/edit_row.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "app/edit/appended_rows.hpp"
#include "app/edit/edit_words.hpp"
#include "app/edit/figures.hpp"
#include "app/edit/short_forms.hpp"
#include "files/io/names.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/edits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

enum EditColumn : std::uint8_t { kScenario, kEdit, kItem, kValue, kPeriod, kTable, kColumn, kWhere };
using Kind = ShortForm::Kind;
using Verb = TableEdit::Verb;
using CellValue = decltype(TableEdit::value);

/// The verbs, and then the short forms.
const std::vector<std::string>& edit_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{"set", "scale", "add", "remove", "append"};
    for (const ShortForm& form : short_forms()) all.emplace_back(form.word);
    return all;
  }();
  return names;
}

/// An edit that such a column narrows would else hold for all.
std::string unknown_condition(const Schema& /*schema*/, std::string_view header) {
  const bool narrows = is_one_of(keyword(header), "dc plant customer product leg mode group area country");
  return narrows ? "is not read; an edit is narrowed by the columns item, where and period" : "";
}

class RowReader {
 public:
  RowReader(const Network& network, Table& table) : network_(network), table_(table) {
    if (!table.text(kPeriod).empty()) {
      for (const int period : Names("period", "periods", network.periods).read_range(table, kPeriod))
        general_.periods.push_back(network.periods[period].name);
    }
    try {
      where_ = read_conditions(table.text(kWhere));
    } catch (const InputError& error) {
      table.fault(kWhere, error.what());
    }
  }

  EditRow read_named(const ShortForm& form) {
    require_empty({kTable, kColumn});
    const std::string item(table_.text(kItem));
    const bool takes_where = form.kind == Kind::kScale || form.kind == Kind::kSetStatus;
    if (!takes_where) require_empty({kWhere});
    if (!form.item.empty() && form.kind != Kind::kScale && item.empty() && where_.empty())
      table_.fault(kItem, fmt::format("the cell is empty, and the name of a {} is required",
                                      form.item == "dc" ? "DC" : form.item));
    EditRow row{.edit = form.kind >= Kind::kServiceLevel ? read_special(form, item) : read_short_form(form, item),
                .description = {},
                .sentence = {},
                .freezes = form.kind >= Kind::kFreeze,
                .is_outage = form.kind == Kind::kOutage};
    if (table_.row_is_sound())
      row.sentence = short_form_sentence(network_, form, item, table_.text(kValue), general_) +
                     conditions_in_words(where_) + when_in_words(network_, form.word, table_.text(kPeriod));
    return row;
  }

  EditRow read_general(Verb verb, const std::filesystem::path& folder, const ReadOptions& options) {
    general_.verb = verb;
    require_empty({kItem});
    Target target{
        .table = read_table_name(), .column = keyword(table_.text(kColumn)), .where = where_, .must_match = true};
    if (!table_.row_is_sound()) return {};
    if (target.table == "settings") aim_at_setting(target);
    if (general_.verb == Verb::kAppend) {
      require_empty({kColumn, kWhere});
      read_appended(target.table, folder, options);
    } else if (general_.verb == Verb::kRemove) {
      require_empty({kColumn, kValue});
    } else if (table_.row_is_sound()) {
      read_value(target);
    }
    if (!table_.row_is_sound()) return {};
    general_.targets = {target};
    return {.edit = [edit = general_](NetworkDraft& draft) { apply(edit, draft); },
            .description = {},
            .sentence = general_sentence(general_, keyword(table_.text(kColumn)), table_.text(kValue)) +
                        when_in_words(network_, "", table_.text(kPeriod))};
  }

 private:
  void require_empty(std::initializer_list<int> columns) {
    for (const int column : columns) {
      if (!table_.text(column).empty()) table_.fault(column, "this edit takes nothing here; leave the cell empty");
    }
  }

  Edit read_short_form(const ShortForm& form, const std::string& item) {
    if (form.kind == Kind::kSetStatus) {
      require_empty({kValue});
      general_.value = form.word.starts_with("open") ? "open" : "closed";
    } else if (form.kind == Kind::kSetSetting) {
      require_empty({kItem});
      general_.value = read_setting(std::string(form.word));
    } else if (form.kind == Kind::kSetFigure) {
      general_.value = form.item == "group" ? read_count() : read_periods_figure();
    } else {
      general_.verb = Verb::kScale;
      general_.value = read_factor();
    }
    if (form.kind == Kind::kScaleInPeriod) require_empty({kPeriod});
    return [&form, item, where = where_, general = general_](NetworkDraft& draft) {
      for (const TableEdit& edit : spelt_out(form, item, where, general, draft)) apply(edit, draft);
    };
  }

  /// Those that are no change of some cells.
  Edit read_special(const ShortForm& form, const std::string& item) {
    if (form.kind == Kind::kServiceLevel) {
      return [level = read_level(), periods = general_.periods](NetworkDraft& draft) {
        for (const TableEdit& edit : service_level_edits(level, periods, draft)) apply(edit, draft);
      };
    }
    require_empty({kValue});
    if (!general_.periods.empty())
      table_.fault(kPeriod, fmt::format("{} holds in all periods alike{}", form.word,
                                        form.kind == Kind::kOutage ? "; for some, set the site's capacity to 0" : ""));
    if (form.kind == Kind::kFreeze) {
      require_empty({kItem});
      return [](NetworkDraft& /*draft*/) {};
    }
    return [kind = std::string(form.item), item](NetworkDraft& draft) {
      const int row = row_of_item(kind, item, draft);
      Network& network = draft.network();
      take_out(kind == "dc" ? row : count(network.dcs) + row, network);
    };
  }

  double read_factor() {
    if (table_.is_empty(kValue)) table_.fault(kValue, "the cell is empty, and a factor such as 1.2 is required");
    // A sign makes it a change: +10% is 1.1, and -10% is 0.9.
    const std::string_view text = table_.text(kValue);
    const bool has_sign = text.starts_with('+') || text.starts_with('-') || text.starts_with("−");
    if (!text.ends_with('%') && !text.starts_with('+')) return table_.amount(kValue, 1);
    if (!has_sign || !text.ends_with('%'))
      table_.fault(
          kValue, quote(text) + " could be a factor or a change; write a factor such as 1.1, or a change such as +10%");
    const double change = table_.signed_fraction(kValue);
    if (change < -1) table_.fault(kValue, quote(text) + " would take away more than all");
    return 1 + change;
  }

  CellValue read_count() {
    const double number = table_.amount(kValue, kUnlimited);
    if (number != std::floor(number)) table_.fault(kValue, "a count is a whole number");
    return number < kUnlimited ? CellValue(std::min(number, 1e9)) : "";
  }

  CellValue read_periods_figure() {
    const double value = table_.fraction(kValue);
    if (table_.is_empty(kValue) || value < 0) table_.fault(kValue, "a number from 0 up is required");
    return value;
  }

  /// The item is a distance, or a number of days such as "2 days".
  ServiceLevel read_level() {
    if (table_.is_empty(kItem))
      table_.fault(kItem, "the cell is empty, and a distance or a number of days is required");
    ServiceLevel level{.distance = kUnlimited, .share = table_.fraction(kValue)};
    if (const std::optional<double> days = days_in(table_.text(kItem))) {
      level.lead_time = *days;
    } else {
      level.distance = km_per_unit(network_) * table_.amount(kItem);
    }
    if (level.share < 0 || level.share > 1) table_.fault(kValue, "a share is from 0 to 1; write 80% or 0.8");
    return level;
  }

  CellValue read_setting(const std::string& setting) {
    if (table_.is_empty(kValue) && !general_.periods.empty())
      table_.fault(kValue, "the cell is empty, and for a period a number is required");
    return read_setting_cell(setting, table_, kValue, km_per_unit(network_));
  }

  std::string read_table_name() {
    std::vector<std::string> names;
    for (const Schema& schema : network_schemas()) names.push_back(schema.name);
    std::string name = respelt(keyword(table_.text(kTable)), {{"_distances", "_lanes"}});
    if (is_one_of(name, "areas moved_sites")) {
      table_.fault(kTable, "this table is used up when the sites are read; edit their own table");
    } else if (name.empty()) {
      table_.fault(kTable, "the cell is empty, and the name of a table is required");
    } else if (std::ranges::count(names, name) == 0) {
      table_.fault(kTable, "there is no table " + quote(table_.text(kTable)) + did_you_mean(name, names));
    }
    return name;
  }

  /// A setting may be named as the column, or by the condition setting=NAME.
  void aim_at_setting(Target& target) {
    if (general_.verb == Verb::kAppend) return table_.fault(kEdit, "settings are not appended; use set");
    const bool is_in_where =
        count(target.where) == 1 && target.where[0].key == "setting" && target.where[0].relation == "=";
    if (is_in_where && (target.column.empty() || target.column == "value")) {
      target.column = keyword(std::exchange(target.where, {})[0].value);
    } else if (!target.where.empty() || target.column.empty() || target.column == "value") {
      table_.fault(kWhere, "name one setting, as in setting=max_open_dcs");
    }
    if (is_one_of(target.column, "distance_unit country"))
      table_.fault(kColumn, target.column + " says how the tables are read, so no scenario can change it");
    if (general_.verb != Verb::kRemove) return;
    require_empty({kValue});
    general_.verb = Verb::kSet;
  }

  void read_appended(const std::string& table, const std::filesystem::path& folder, const ReadOptions& options) {
    if (table_.is_empty(kValue)) table_.fault(kValue, "the cell is empty, and the name of a file is required");
    const std::filesystem::path file = folder / table_.text(kValue);
    std::error_code ignored;
    if (table_.row_is_sound() && !std::filesystem::is_regular_file(file, ignored))
      table_.fault(kValue, "there is no file " + quote(file.string()));
    if (table_.row_is_sound()) general_.rows = read_appended_rows(table, file, options, km_per_unit(network_));
  }

  void read_value(Target& target) {
    const Schema& schema = draft_schema(target.table);
    const Column* column = column_named(schema, target.column);
    if (column == nullptr)
      return table_.fault(kColumn, target.column.empty() ? "the cell is empty, and the name of a column is required"
                                                         : unknown_column(schema, target.column));
    const double to_plain = to_plain_units(km_per_unit(network_), *column, std::exchange(target.column, column->name));
    const std::string text(table_.text(kValue));
    if (general_.verb == Verb::kSet && target.table == "settings") {
      general_.value = read_setting(target.column);
    } else if (general_.verb == Verb::kSet && (holds_words(*column) || text.empty())) {
      general_.value = text;
    } else if (holds_words(*column)) {
      table_.fault(kColumn, target.column + " holds no numbers, so it can only be set");
    } else if (general_.verb == Verb::kScale) {
      general_.value = read_factor();
    } else if (text.empty()) {
      table_.fault(kValue, "the cell is empty, and a number is required");
    } else if (text.ends_with('%') && column->dimension.kind != Dimension::Kind::kShare) {
      table_.fault(kValue, "a change in percent is made by the edit scale");
    } else if (general_.verb == Verb::kAdd) {
      general_.value = to_plain * (text.ends_with('%') ? table_.signed_fraction(kValue) : table_.signed_amount(kValue));
    } else {
      general_.value = to_plain * read_figure(*column, table_, kValue);
    }
  }

  const Network& network_;

  Table& table_;
  TableEdit general_;
  Conditions where_;
};

std::string description_of(Table& table, const std::string& edit) {
  std::vector<std::string_view> words{edit, table.text(kTable), table.text(kColumn), table.text(kItem),
                                      table.text(kValue)};
  if (!table.text(kWhere).empty()) words.insert(words.end(), {"where", table.text(kWhere)});
  if (!table.text(kPeriod).empty()) words.insert(words.end(), {"in", table.text(kPeriod)});
  std::erase(words, "");
  return fmt::to_string(fmt::join(words, " "));
}

/// The row will be gone when the edit is made.
Edit naming_its_cells(Edit edit, const Table& table) {
  std::array<std::string, 4> places;
  const std::array columns{kItem, kWhere, kColumn, kPeriod};
  for (int at = 0; at < count(places); ++at)
    places[at] = table.place(table.is_empty(columns[at]) ? kEdit : columns[at]);
  return [edit = std::move(edit), places](NetworkDraft& draft) {
    try {
      edit(draft);
    } catch (const EditError& error) {
      throw InputError(places[static_cast<int>(error.about)] + ": " + error.what());
    }
  };
}

}  // namespace

const Schema& scenario_schema() {
  using Type = Column::Type;
  static const Schema schema{
      .name = "scenarios",
      .columns = {{"scenario", Type::kText, true},
                  {"edit", Type::kText, true},
                  {"item"},
                  {"value", Type::kNumber},
                  {.name = "period", .aliases = "year month quarter week season when from until"},
                  {"table"},
                  {"column"},
                  {.name = "where", .aliases = "filter condition"}},
      .refusal = unknown_condition};
  return schema;
}

std::optional<EditRow> read_edit_row(const Network& network, Table& table, const std::filesystem::path& folder,
                                     const ReadOptions& options) {
  const int edit = table.choice(kEdit, edit_names());
  if (!table.row_is_sound()) return std::nullopt;
  const int form = edit - count(edit_names()) + count(short_forms());
  RowReader reader(network, table);
  EditRow row = form >= 0 ? reader.read_named(short_forms()[form])
                          : reader.read_general(static_cast<Verb>(edit), folder, options);
  if (!table.row_is_sound()) return std::nullopt;
  row.description = description_of(table, edit_names()[edit]);
  row.edit = naming_its_cells(std::move(row.edit), table);
  return row;
}

}  // namespace echelon
