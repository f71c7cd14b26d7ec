#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "app/edit/draft_table.hpp"
#include "echelon/io.hpp"

namespace echelon {

/// A network while it is edited. It turns into its tables when those are asked for, and back by the ordinary reader, so
/// that an edit means what it would in the user's files, and is checked as they are.
class NetworkDraft {
 public:
  /// `base` must outlive it. `places` are the GeoNames files for the addresses of new sites.
  explicit NetworkDraft(const Network& base, std::vector<std::filesystem::path> places = {})
      : base_(base), places_(std::move(places)) {}

  /// Empty if the network has none. The settings are one row, with a column for each. It lasts until `network`.
  DraftTable& table(const std::string& name);
  /// Throws InputError if the tables are not sound.
  Network& network();
  /// Of the user's distances. Those of the tables are in km.
  [[nodiscard]] double km_per_unit() const;
  /// What the reader has said of the tables.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// The same for tables that no edit has changed.
  static std::vector<std::string> warnings_of(const Network& network);

 private:
  [[nodiscard]] const Network& current() const { return edited_ ? *edited_ : base_; }
  const std::vector<OutputTable>& plain_tables();
  Network read_again();

  const Network& base_;
  std::vector<std::filesystem::path> places_;
  std::optional<Network> edited_;
  std::vector<OutputTable> plain_tables_;  ///< Of the current network, once they are needed.
  std::map<std::string, DraftTable> tables_;
  std::map<std::string, int> changes_at_first_;
  std::vector<std::string> warnings_;
};

/// That of `NetworkDraft::table`.
const Schema& draft_schema(const std::string& table);

/// By its name, or by that in miles. Null if it has none.
const Column* column_named(const Schema& schema, std::string_view name);
/// The cause of an error about that.
std::string unknown_column(const Schema& schema, std::string_view name);

}  // namespace echelon
