#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/sources.hpp"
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
  void read(const Source& source, const std::function<void(const ReadOptions&)>& job);
  [[nodiscard]] Plan read_plan(const Source& source, bool outdated);
  /// The plan that is given, unless that is None, or says who serves whom today and so becomes a part of the network.
  std::optional<Plan> read_baseline(const py::object& given);

  Clock::time_point start = Clock::now();
  std::string place;
  Network network;
  Sources sources;
  std::shared_ptr<NameKinds> kinds = std::make_shared<NameKinds>();

 private:
  ReadOptions options_;
  py::object warn_;
};

/// For messages, which may hold paths that are not UTF-8.
py::str readable_text(const std::string& text);

}  // namespace echelon::python
