#include "workbench/first_studies.hpp"

#include <fmt/format.h>

#include "files/table/staged_files.hpp"
#include "workbench/assets.hpp"

namespace echelon::workbench {

std::filesystem::path make_study(const std::filesystem::path& parent, bool of_tutorial) {
  const std::string name = of_tutorial ? "tutorial-study" : "new-study";
  std::filesystem::path folder = parent / name;
  for (int copy = 2; !std::filesystem::create_directory(folder); ++copy)
    folder = parent / fmt::format("{}-{}", name, copy);
  if (!of_tutorial) return folder;
  StagedFiles files;
  for (const auto& [file, bytes] : tutorial_files()) files.add(folder / file, bytes);
  files.commit();
  return folder;
}

}  // namespace echelon::workbench
