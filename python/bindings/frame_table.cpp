#include "bindings/frame_table.hpp"

#include <cmath>
#include <limits>
#include <vector>

#include "model/basics.hpp"

namespace echelon::python {
namespace {

constexpr double kEmptyCell = std::numeric_limits<double>::quiet_NaN();

/// Plain bytes, since pybind11 before 2.12 misreads the array types of numpy 2.
template <class Number>
py::bytearray bytes_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

class GatheredColumn {
 public:
  void add(const Value& value) {
    const double* number = std::get_if<double>(&value);
    has_numbers_ = has_numbers_ || number != nullptr;
    numbers_.push_back(number != nullptr && std::isfinite(*number) ? *number : kEmptyCell);
    if (number != nullptr || std::get<1>(value).empty()) return codes_.push_back(kNone);
    const auto [entry, is_new] = code_of_.try_emplace(std::string(std::get<1>(value)), count(texts_));
    if (is_new) texts_.push_back(entry->first);
    codes_.push_back(entry->second);
  }

  py::object to_python(const std::string& name, const NameKinds& kinds) {
    if (has_numbers_ && texts_.empty()) return bytes_of(numbers_);
    py::list values;
    for (const std::string& text : texts_) values.append(name_object(kinds, name, text));
    for (int row = 0; row < count(numbers_); ++row) {
      if (std::isnan(numbers_[row])) continue;
      codes_[row] = count(values);
      values.append(numbers_[row]);
    }
    return py::make_tuple(bytes_of(codes_), values);
  }

 private:
  std::vector<double> numbers_;
  std::vector<int> codes_;
  std::vector<std::string> texts_;
  std::unordered_map<std::string, int> code_of_;
  bool has_numbers_ = false;
};

}  // namespace

py::object name_object(const NameKinds& kinds, std::string_view column, const std::string& name) {
  // The table of moved customers has from_dc, to_dc, from_plant and to_plant.
  if (column.starts_with("from_") || column.starts_with("to_")) column.remove_prefix(column.find('_') + 1);
  py::object text = py::str(name);
  const auto names = kinds.find(column);
  if (names == kinds.end()) return text;
  const auto kind = names->second.find(name);
  if (kind == names->second.end() || !kind->second) return text;
  if (name.find_first_not_of("-0123456789") == std::string::npos) return py::int_(text);
  return py::float_(text);
}

py::dict frame_columns(const OutputTable& table, const NameKinds& kinds) {
  std::vector<GatheredColumn> gathered(table.columns.size());
  table.rows([&](const std::vector<Value>& row) {
    for (int at = 0; at < count(gathered); ++at) gathered[at].add(row.at(at));
  });
  py::dict columns;
  for (int at = 0; at < count(gathered); ++at)
    columns[py::str(table.columns[at])] = gathered[at].to_python(table.columns[at], kinds);
  return columns;
}

}  // namespace echelon::python
