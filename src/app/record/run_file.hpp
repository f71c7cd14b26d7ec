#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "echelon/plan.hpp"
#include "engine/portfolio/division.hpp"
#include "engine/portfolio/run_record.hpp"
#include "files/io/network_writer.hpp"
#include "model/basics.hpp"

namespace echelon {

inline constexpr int kRunFormatVersion = 4;
/// The releases that wrote formats 1 and 2 could store a bound above the optimum, so those bounds are never used.
inline constexpr int kFirstFormatWithTrustedBounds = 3;
/// The releases that wrote formats 1 and 2 left a site without coordinates if it had only an address.
inline constexpr int kFirstFormatWithAddresses = 3;

/// The part of run.h5 that a run can be resumed from. docs/output.md gives the layout.
struct Checkpoint {
  std::string instance;
  Fingerprint fingerprint;
  std::vector<Plan> plans;  ///< The pool, cheapest first, as starts.
  std::vector<double> costs;
  double lower_bound = -kInfinity;
  std::int64_t resumes = 0;
  bool bound_dropped = false;  ///< The file has one, in a format whose bounds are not trusted.
  std::vector<StoredTree> trees{};
  /// The same in the files of all ranks if they ended together, and else 0. Only then do their parts make a tree.
  std::int64_t ending = 0;
  int ranks = 1;
  std::int64_t format = kRunFormatVersion;
};

/// The result's plans and bound.
Checkpoint checkpoint_of(const std::string& instance, const Fingerprint& fingerprint, const Result& result);

/// A run.h5 as it was read. Its bytes are kept so that its trajectories can be carried over.
struct RunFile {
  Checkpoint checkpoint;
  std::string bytes;
};

/// What else a run.h5 says about its run.
struct RunLabel {
  std::string method;
  std::uint64_t seed = 0;
  int threads = 1;
  int rank = 0;
  double seconds = 0;
  bool finished = false;
  std::vector<int> linked_ranks{};
};

/// Where a rank keeps its file, from the output folder.
std::filesystem::path run_file_name(int rank);

/// The bytes of a run.h5. `earlier` are those of the file that the run resumed, or empty.
std::string make_run_file(const Checkpoint& checkpoint, const RunLabel& label, const RunRecord& record,
                          const std::string& earlier);

/// Throws InputError if the file is damaged, or from a later release.
RunFile read_run_file(const std::filesystem::path& file);

}  // namespace echelon
