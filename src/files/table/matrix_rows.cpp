#include "files/table/matrix_rows.hpp"

#include <fmt/format.h>

#include <string>

#include "echelon/error.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {

bool MatrixRows::next_wide_row() {
  if (!rows_->next(wide_)) return false;
  leave_out(layout_.left_out, wide_.cells);
  at_ = 0;
  const auto fail = [&](const std::string& cause) {
    throw InputError(fmt::format("{}, row {}: {}", place_, wide_.number, cause));
  };
  if (given_ > limits::kRows) fail("the matrix has more than the limit of " + counted(limits::kRows, "cell"));
  if (wide_.unterminated && count(wide_.cells) > 1 && wide_.cells.size() < header_.size())
    fail("the file seems cut short");
  for (int at = count(header_); at < count(wide_.cells); ++at) {
    if (!wide_.cells[at].text.empty()) fail(quote(wide_.cells[at].text) + " stands beyond the header's last column");
  }
  return true;
}

bool MatrixRows::next(Row& row) {
  do {
    while (++at_ >= count(wide_.cells)) {
      if (!next_wide_row()) return false;
    }
  } while (wide_.cells[at_].text.empty() || std::string_view(header_[at_]) == "#");
  ++given_;
  row.number = wide_.number;
  row.unterminated = false;
  row.is_hidden = wide_.is_hidden;
  row.matrix_column = layout_.own_position(at_) + 1;
  row.cells.assign({wide_.cells[0], Cell{header_[at_]}, wide_.cells[at_]});
  return true;
}

}  // namespace echelon
