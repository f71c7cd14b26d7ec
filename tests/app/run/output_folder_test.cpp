#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/run/output_folder.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class OutputFolders : public InScratch {
 protected:
  static void write(OutputFolder& folder, const std::vector<std::string>& names, const std::string& bytes) {
    StagedFiles files;
    for (const std::string& name : names) files.add(folder.path() / name, bytes);
    folder.replace(files);
  }
  void write(const std::vector<std::string>& names, const Sources& sources = {}) const {
    OutputFolder folder(at("out"), names, sources);
    write(folder, names, "ours");
  }
};

TEST_F(OutputFolders, AreHeldByOneRunAndVanishIfUnused) {
  {
    const OutputFolder held(at("out"), {}, {});
    EXPECT_THROW(write({}), OutputError);
  }
  EXPECT_FALSE(fs::exists(at("out")));
}

TEST_F(OutputFolders, DropAllThatEchelonWroteBeforeAndNothingElse) {
  put("out/plan.xlsx", "the user's own");
  write({"runs.csv", "edited.csv", "01-a/run.h5", "02-b/run.h5"});
  put("out/edited.csv", "edited");
  put("out/02-b/notes.txt", "notes");
  write({"assignments.csv"});
  for (const char* name : {"runs.csv", "01-a", "02-b/run.h5"}) EXPECT_FALSE(fs::exists(at("out") / name)) << name;
  EXPECT_EQ(text("out/assignments.csv"), "ours");
  EXPECT_EQ(text("out/plan.xlsx"), "the user's own");
  EXPECT_EQ(text("out/edited.csv"), "edited");
  EXPECT_EQ(text("out/02-b/notes.txt"), "notes");
}

TEST_F(OutputFolders, RefuseToReplaceAnInputOrAFileThatTheUserHasChanged) {
  write({"assignments.csv"});
  fs::create_directory_symlink(at("out"), at("link"));
  for (const char* input : {"out", "out/assignments.csv", "link"}) {
    Sources sources;
    sources.add_plan(at(input));
    EXPECT_THAT(input_error([&] { write({"frontier.csv"}, sources); }), HasSubstr("given as input"));
  }
  put("out/assignments.csv", "edited");
  EXPECT_THAT(input_error([&] { write({"assignments.csv"}); }), HasSubstr("assignments.csv: would be overwritten"));
  EXPECT_EQ(text("out/assignments.csv"), "edited");
}

TEST_F(OutputFolders, SetAsideWhatTheUserSavesDuringTheRun) {
  OutputFolder folder(at("out"), {"assignments.csv"}, {});
  put("out/assignments.csv", "saved meanwhile");
  write(folder, {"assignments.csv"}, "ours");
  EXPECT_EQ(text("out/assignments.csv"), "ours");
  EXPECT_EQ(text("out/yours-assignments.csv"), "saved meanwhile");
}

TEST_F(OutputFolders, KeepAFinishedResultBesideAnInterruptedOneUntilTheNextIsFinished) {
  write({"outages.csv"});
  {
    OutputFolder folder(at("out"), {"outages.csv"}, {});
    ASSERT_TRUE(folder.spare_earlier_result());
    write(folder, {"outages.csv"}, "unfinished");
  }
  EXPECT_EQ(text("out/outages.csv"), "ours");
  EXPECT_EQ(text("out/interrupted/outages.csv"), "unfinished");
  write({"outages.csv"});
  EXPECT_FALSE(fs::exists(at("out/interrupted")));
}

TEST_F(OutputFolders, DeleteNothingOutsideThemselvesWhateverTheirManifestSays) {
  put("mine.csv", "mine");
  put("out/notes.txt", "");
  write_manifest(at("out"), {{"../mine.csv", checksum("mine")}, {at("mine.csv"), checksum("mine")}});
  write({"assignments.csv"});
  EXPECT_EQ(text("mine.csv"), "mine");
}

}  // namespace
}  // namespace echelon::test
