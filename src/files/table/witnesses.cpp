#include "files/table/witnesses.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/body.hpp"
#include "files/table/margins.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/limits.hpp"

namespace echelon {

class Witnesses::Witness {
 public:
  Witness(const TableSet& set, const Schema& schema) : set_(set), schema_(schema) {
    try {
      body_.emplace(binding_.emplace(set, schema, nullptr), nullptr);
    } catch (const InputError&) {
      binding_.reset();
      return;
    }
    for (int column = 0; column < count(schema.columns); ++column) {
      if (!schema.columns[column].kind.empty() && binding_->has(column)) columns_.push_back({column, {}, {}});
    }
    if (binding_->layout().is_matrix) read_matrix(*binding_);
  }

  [[nodiscard]] const Binding* binding() const { return binding_ ? &*binding_ : nullptr; }
  [[nodiscard]] bool is_sure() const {
    return binding_ && (!binding_->layout().is_matrix || binding_->layout().side_column != kNone);
  }
  [[nodiscard]] bool lists_all(const std::string& kind) const {
    return std::ranges::any_of(columns_, [&](const Names& names) {
      return schema_.columns[names.column].kind == kind && schema_.columns[names.column].names_all;
    });
  }

  /// Unset if it has no such name; else whether a row proves it.
  std::optional<bool> find(const std::string& kind, const std::string& name) {
    std::vector<const Names*> asked;
    for (const Names& names : columns_) {
      const bool may_be_turned = !is_sure() && names.column < 2 && schema_.columns[1 - names.column].kind == kind;
      if (schema_.columns[names.column].kind == kind || may_be_turned) asked.push_back(&names);
    }
    do {
      for (const Names* names : asked) {
        if (const auto found = names->is_proven.find(name); found != names->is_proven.end()) return found->second;
      }
    } while (!asked.empty() && read_on());
    return std::nullopt;
  }

  bool adds_up(const std::string& name) {
    // A list of lanes is too long to add up, and has no totals that pass for lanes.
    if (!binding_ || (schema_.is_lanes() && !binding_->layout().is_matrix)) return false;
    if (!totals_) {
      try {
        totals_ = names_that_add_up(set_, *binding_);
      } catch (const InputError&) {
        totals_.emplace();
      }
    }
    return totals_->contains(name);
  }

 private:
  struct Names {
    int column;
    std::unordered_map<std::string, bool> is_proven;
    std::string last;
  };

  /// Its names are at its edges, so its cells need not be gone through.
  void read_matrix(const Binding& binding) {
    body_.reset();
    const std::vector<std::string>& headers = binding.layout().headers;
    try {
      for (Names& names : columns_) {
        const int position = binding.position(names.column);
        if (position == kNone) continue;
        const std::vector<std::string> all = position == MatrixRows::kSide
                                                 ? set_.witnesses().side_names(binding.naming(), binding.layout())
                                                 : std::vector(headers.begin() + 1, headers.end());
        for (const std::string& name : all) names.is_proven[name_key(name)] = schema_.proves_names;
      }
    } catch (const InputError&) {
      columns_.clear();
    }
  }

  bool read_on() {
    constexpr int kRowsAtOnce = 1000;
    int rows = 0;
    try {
      for (; rows < kRowsAtOnce && body_ && body_->next(); ++rows) note_names(*body_);
    } catch (const InputError&) {
      body_.reset();
    }
    if (rows < kRowsAtOnce) body_.reset();
    return rows > 0;
  }

  void note_names(const Body& body) {
    if (body.skip() != Skip::kNot) return;
    if (schema_.is_lanes() && (body.cell(0).text.empty() || body.cell(1).text.empty())) return;
    for (Names& names : columns_) {
      const std::string_view text = body.cell(names.column).text;
      if (text.empty() || text == names.last || count(names.is_proven) == limits::kNames) continue;
      names.last = text;
      bool& is_proven = names.is_proven[name_key(text)];
      is_proven = is_proven || schema_.proves_names || body.is_placed();
    }
  }

  const TableSet& set_;
  const Schema& schema_;
  std::optional<Binding> binding_;
  std::optional<Body> body_;
  std::vector<Names> columns_;
  std::optional<std::set<std::string>> totals_;
};

Witnesses::Witnesses(const TableSet& set) : set_(set) {}
Witnesses::~Witnesses() = default;

Witnesses::Witness& Witnesses::witness(const Schema& schema) {
  std::unique_ptr<Witness>& found = witnesses_[schema.name];
  if (!found) found = std::make_unique<Witness>(set_, schema);
  return *found;
}

template <class Question>
bool Witnesses::any_other(const Schema& asker, const std::string& kind, const Question& question) {
  // Lane tables are the long ones, so they are asked last.
  for (const bool of_lanes : {false, true}) {
    for (const Schema& schema : set_.schemas()) {
      if (schema.is_lanes() != of_lanes || &schema == &asker || kind.empty() || !set_.has(schema.name)) continue;
      if (std::ranges::count(schema.columns, kind, &Column::kind) > 0 && question(witness(schema), schema)) return true;
    }
  }
  return false;
}

bool Witnesses::list_all(const Schema& asker, const std::string& kind) {
  return any_other(asker, kind, [&](const Witness& other, const Schema& schema) {
    // Two tables from one source hold the same names, whatever those are.
    return other.lists_all(kind) && &set_.sheet(schema.name) != &set_.sheet(asker.name);
  });
}

bool Witnesses::mention(const Schema& asker, const std::string& kind, std::string_view name, bool is_sure) {
  return !name.empty() && any_other(asker, kind, [&, key = name_key(name)](Witness& other, const Schema&) {
    return (other.is_sure() || !is_sure) && other.find(kind, key).has_value();
  });
}

bool Witnesses::prove(const Schema& asker, const std::string& kind, std::string_view name) {
  return any_other(asker, kind, [&, key = name_key(name)](Witness& other, const Schema&) {
    return other.find(kind, key).value_or(false);
  });
}

bool Witnesses::vouch(const Schema& asker, const std::string& kind, std::string_view name) {
  const std::string key = name_key(name);
  const bool sounds_like_total = total_word(name) != TotalWord::kNoWord;
  return any_other(asker, kind, [&](Witness& other, const Schema& schema) {
    const std::optional<bool> is_proven = other.find(kind, key);
    if (!is_proven) return false;
    const bool is_of_sites = std::ranges::any_of(schema.columns, &Column::is_position);
    const bool is_same_source = &set_.sheet(schema.name) == &set_.sheet(asker.name);
    // A DC in a matrix of lanes has no other witness than its row in the list of DCs.
    const bool needs_proof = is_same_source || (sounds_like_total && is_of_sites && !asker.lists_offers);
    return (*is_proven || !needs_proof) && !other.adds_up(key);
  });
}

const std::vector<std::string>& Witnesses::side_names(const Naming& naming, const Layout& layout) {
  const std::pair key{naming.source().sheet.get(), layout.header_row};
  if (side_names_.contains(key)) return side_names_[key];
  std::vector<std::string> names;
  const std::unique_ptr<RowSource> rows = naming.open();
  for (Row row; count(names) < limits::kNames && rows->next(row);) {
    leave_out(layout.left_out, row.cells);
    const bool has_figures =
        std::any_of(row.cells.begin() + 1, row.cells.end(), [](const Cell& one) { return !one.text.empty(); });
    if (row.number > layout.header_row && has_figures) names.emplace_back(row.cells[0].text);
  }
  return side_names_[key] = std::move(names);
}

bool Witnesses::are_short() {
  constexpr int kMostShortRows = 100'000;
  return std::ranges::all_of(set_.schemas(), [&](const Schema& schema) {
    return !set_.has(schema.name) || glance(schema) == nullptr || set_.sheet(schema.name).most_rows() <= kMostShortRows;
  });
}

const Binding* Witnesses::glance(const Schema& schema) { return witness(schema).binding(); }

}  // namespace echelon
