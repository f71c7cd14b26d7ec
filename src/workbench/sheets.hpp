#pragma once

#include <string>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/sheet.hpp"
#include "workbench/study_folder.hpp"

namespace echelon::workbench {

/// The files of a study as the user sees them: sheets of cells, and the mapping that says what they mean.
class Sheets {
 public:
  /// Throws InputError if a file leads outside the folder.
  explicit Sheets(StudyFolder& folder);
  Sheets(const Sheets&) = delete;
  Sheets& operator=(const Sheets&) = delete;
  ~Sheets() = default;

  /// As the ledger has them.
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  /// The same as options of a command.
  [[nodiscard]] std::vector<std::string> option_words() const;
  [[nodiscard]] const std::vector<NamedSheet>& files() const { return files_; }

  /// Each sheet's name and header.
  [[nodiscard]] Json list() const;
  /// Some rows from that number on. A sheet that can be edited comes whole.
  [[nodiscard]] Json page(const std::string& source, std::int64_t first_row) const;
  /// In the five columns, without the header.
  [[nodiscard]] TextRows mapping() const;

  void save_mapping(TextRows lines);
  /// A typed sheet is replaced. Any other is left as it is, and the mapping names a copy in its place. Returns the
  /// name of the file.
  std::string save_sheet(const std::string& source, const TextRows& rows);

 private:
  /// Null if there is none.
  [[nodiscard]] const NamedSheet* find(const std::string& source) const;
  [[nodiscard]] std::string name_for_copy(const NamedSheet& sheet) const;

  StudyFolder& folder_;
  ReadOptions options_;
  std::vector<NamedSheet> files_;
  std::vector<NamedSheet> sheets_;  ///< With those of a workbook in its place.
};

/// The lines of a mapping, or of its draft.
TextRows mapping_lines(Sheet& sheet);

/// It changes whenever a file that the study is read from does.
std::string stamp_of(const StudyFolder& folder);

}  // namespace echelon::workbench
