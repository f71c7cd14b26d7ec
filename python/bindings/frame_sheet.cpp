#include "bindings/frame_sheet.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon::python {
namespace {

/// The header and then the cells, end to end.
class ColumnCells {
 public:
  ColumnCells(const py::handle& header, const py::object& values, std::string_view gaps) {
    if (py::len(values) != gaps.size()) throw std::invalid_argument("a column and its gaps differ in length");
    starts_.reserve(gaps.size() + 2);
    kinds_.reserve(gaps.size() + 1);
    add_object(header);
    // By name, since pybind11 before 2.12 misreads the array types of numpy 2.
    const auto type = values.attr("dtype").attr("name").cast<std::string>();
    if (type == "float64") {
      add_numbers<double>(values, gaps);
    } else if (type == "int64") {
      add_numbers<std::int64_t>(values, gaps);
    } else {
      std::size_t at = 0;
      for (const py::handle value : values.attr("tolist")()) gaps[at++] != 0 ? add({}) : add_object(value);
    }
  }

  [[nodiscard]] std::size_t size() const { return kinds_.size(); }
  Cell operator[](std::size_t row) const {
    return {.text = std::string_view(text_).substr(starts_[row], starts_[row + 1] - starts_[row]), .kind = kinds_[row]};
  }

 private:
  template <class Number>
  void add_numbers(const py::object& values, std::string_view gaps) {
    const auto bytes = values.attr("tobytes")().cast<std::string>();
    for (std::size_t at = 0; at < gaps.size(); ++at) {
      Number number{};
      std::memcpy(&number, bytes.data() + at * sizeof(Number), sizeof(Number));
      gaps[at] != 0 ? add({}) : add_number(number);
    }
  }

  void add(std::string_view text, Cell::Kind kind = Cell::Kind::kText) {
    starts_.push_back(text_.append(text).size());
    kinds_.push_back(kind);
  }

  /// With every digit. 7.0 is "7", since pandas makes floats of whole ids that have a gap among them.
  template <class Number>
  void add_number(Number number) {
    std::array<char, 32> digits{};
    add({digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), number)}, Cell::Kind::kNumber);
  }

  void add_object(const py::handle& value) {
    if (py::isinstance<py::str>(value)) {
      py::ssize_t size = 0;
      if (const char* text = PyUnicode_AsUTF8AndSize(value.ptr(), &size)) return add(trimmed({text, text + size}));
      PyErr_Clear();
      return add("text that is not valid Unicode", Cell::Kind::kUnusable);
    }
    const std::string_view type = Py_TYPE(value.ptr())->tp_name;
    if (type == "bool" || type.starts_with("numpy.bool")) return add(value.cast<bool>() ? "True" : "False");
    if (PyIndex_Check(value.ptr()) != 0)
      return add(std::string(py::str(py::int_(value.attr("__index__")()))), Cell::Kind::kNumber);
    if (PyFloat_Check(value.ptr()) || type.starts_with("numpy.float") || type == "decimal.Decimal" ||
        type == "Fraction")
      return add_number(value.attr("__float__")().cast<double>());
    // With the value itself, so that a column of dates tells rows apart.
    add(fmt::format("{} of the type {}, which is neither text nor a number", std::string(py::str(value)), type),
        Cell::Kind::kUnusable);
  }

  std::string text_;
  std::vector<std::size_t> starts_{0};
  std::vector<Cell::Kind> kinds_;
};

class FrameRows : public RowSource {
 public:
  explicit FrameRows(const std::vector<ColumnCells>& columns) : columns_(columns) {}

  [[nodiscard]] char delimiter() const override { return 0; }

  bool next(Row& row) override {
    row.cells.resize(columns_.size());
    while (!columns_.empty() && next_ < columns_[0].size()) {
      for (std::size_t at = 0; at < columns_.size(); ++at) row.cells[at] = columns_[at][next_];
      row.number = static_cast<std::int64_t>(++next_);
      if (std::ranges::any_of(row.cells, [](const Cell& cell) { return !cell.text.empty(); })) return true;
    }
    return false;
  }

 private:
  const std::vector<ColumnCells>& columns_;
  std::size_t next_ = 0;
};

class FrameSheet : public Sheet {
 public:
  FrameSheet(std::string name, const py::list& columns, std::shared_ptr<NameKinds> kinds)
      : name_(std::move(name)), kinds_(std::move(kinds)) {
    for (const py::handle column : columns) {
      const auto [header, values, missing] = column.cast<std::tuple<py::object, py::object, std::string>>();
      if (columns_.emplace_back(header, values, missing).size() != columns_[0].size())
        throw std::invalid_argument("the columns of " + name_ + " differ in length");
    }
  }

  [[nodiscard]] std::string place() const override { return name_; }
  std::unique_ptr<RowSource> open(const HeaderScore& /*score*/) override {
    return std::make_unique<FrameRows>(columns_);
  }
  [[nodiscard]] std::int64_t most_rows() const override {
    return columns_.empty() ? 0 : static_cast<std::int64_t>(columns_[0].size());
  }
  void note_text(const std::string& column, const Cell& cell) override {
    if (kinds_) (*kinds_)[column].try_emplace(std::string(cell.text), cell.kind == Cell::Kind::kNumber);
  }

 private:
  std::string name_;
  std::shared_ptr<NameKinds> kinds_;
  std::vector<ColumnCells> columns_;
};

}  // namespace

std::shared_ptr<Sheet> frame_sheet(std::string name, const py::list& columns, std::shared_ptr<NameKinds> kinds) {
  return std::make_shared<FrameSheet>(std::move(name), columns, std::move(kinds));
}

}  // namespace echelon::python
