#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "app/sources.hpp"
#include "echelon/io.hpp"
#include "workbench/study_folder.hpp"

namespace echelon::workbench {

/// What the study's files come to, as they were at one time.
struct Reading {
  std::string stamp;
  std::optional<Network> network{};  ///< Unset if they have faults, or only a draft says what they mean.
  ReadOptions options{};
  Sources sources{};
  std::string tables{};  ///< A hash of the network. A run of other tables is out of date.
  std::string page_data{};
};

/// Throws OutOfTime once `cancel` is set.
Reading read_study(StudyFolder& folder, const std::atomic<bool>* cancel);

/// The tables, their columns and the settings, for the page to offer.
Json vocabulary();

}  // namespace echelon::workbench
