#include "files/table/decimal_mark.hpp"

#include <optional>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/body.hpp"
#include "files/table/table_set.hpp"

namespace echelon {
namespace {

/// Coordinates are often pasted in with a point whatever the locale, so only their commas count.
DecimalMark first_evidence(const Binding& binding) {
  const std::vector<Column>& columns = binding.schema().columns;
  for (Body body(binding, nullptr); body.next();) {
    for (int column = 0; column < count(columns); ++column) {
      const Column::Type type = columns[column].type;
      const Cell& cell = body.cell(column);
      if (type == Column::Type::kText || type == Column::Type::kCoordinate || cell.kind != Cell::Kind::kText) continue;
      const DecimalMark mark = read_number(cell.text).evidence();
      if (mark == DecimalMark::kComma || (mark == DecimalMark::kPoint && type == Column::Type::kNumber)) return mark;
    }
  }
  return DecimalMark::kDetect;
}

}  // namespace

Readings read_cell(const Cell& cell) {
  if (cell.kind == Cell::Kind::kUnusable) return {};
  return cell.kind == Cell::Kind::kNumber ? Readings{read_plain_number(cell.text), std::nullopt}
                                          : read_number(cell.text);
}

DecimalMark decimal_mark(const TableSet& set, const Binding& binding) {
  if (set.options().decimal != DecimalMark::kDetect) return set.options().decimal;
  DecimalMark found = first_evidence(binding);
  if (found != DecimalMark::kDetect) return found;
  for (const Schema& schema : set.schemas()) {
    const Binding* other =
        &schema == &binding.schema() || !set.has(schema.name) ? nullptr : set.witnesses().glance(schema);
    if (other == nullptr || other->layout().delimiter != binding.layout().delimiter) continue;
    try {
      const DecimalMark mark = first_evidence(*other);
      if (mark == DecimalMark::kDetect) continue;
      if (found != DecimalMark::kDetect && found != mark) return DecimalMark::kDetect;
      found = mark;
    } catch (const InputError&) {
      continue;  // That table's own reader reports it.
    }
  }
  return found;
}

}  // namespace echelon
