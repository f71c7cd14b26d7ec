#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bindings/frame_sheet.hpp"
#include "echelon/io.hpp"
#include "model/deadline.hpp"

namespace echelon::python {

/// A path, which Python gives as bytes, or a dict of the columns of DataFrames.
struct Source {
  /// `name` stands for a dict in messages. `kinds` may be null.
  Source(const py::object& given, std::string name, const std::shared_ptr<NameKinds>& kinds);

  std::string place;
  std::optional<std::vector<NamedSheet>> frames;
};

/// A network, and what reading more files for it takes.
struct Instance {
  /// `reading` holds the fields of the Python class Reading. Each warning goes to the callable `warn`. For a greenfield
  /// study, `greenfield` is the two fields of `NewDcs`.
  Instance(const py::object& source, const py::dict& reading,
           const std::optional<std::pair<bool, std::string>>& greenfield, py::object warn);

  /// Calls `job` interruptibly, and then passes on its warnings, even if it throws.
  void read(const std::function<void(const ReadOptions&)>& job) const;
  [[nodiscard]] Plan read_plan(const Source& source, bool outdated) const;

  Clock::time_point start = Clock::now();
  std::string place;
  Network network;
  std::shared_ptr<NameKinds> kinds = std::make_shared<NameKinds>();

 private:
  ReadOptions options_;
  py::object warn_;
};

/// For messages, which may hold paths that are not UTF-8.
py::str readable_text(const std::string& text);

}  // namespace echelon::python
