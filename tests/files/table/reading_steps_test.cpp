#include <optional>
#include <string>
#include <vector>

#include "files/io/network_schema.hpp"
#include "files/shop_tables.hpp"
#include "files/table/lines.hpp"
#include "files/table/mapping.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/table.hpp"
#include "files/table/total_judge.hpp"
#include "files/table/total_rules.hpp"
#include "files/table/xml_part.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

/// The steps of docs/architecture.md, each by itself.
class ReadingSteps : public ShopTables {
 protected:
  TableSet& tables(const Files& files) {
    lay(files);
    return set_.emplace("net", apply_mapping(list_sheets(at("net"), options_), network_schemas(), options_),
                        network_schemas(), options_, true);
  }
  static Binding bound(TableSet& set, const std::string& table) { return {set, set.schema(table), &set.witnesses()}; }
  static std::string faults_of(TableSet& set) {
    return input_error([&] { set.faults().throw_if_any(); });
  }

 private:
  std::optional<TableSet> set_;
};

TEST_F(ReadingSteps, ATableSetMatchesFilesAndHoldsFaultsOfUnusedAddresses) {
  TableSet& set = tables({{"Plants.CSV", "plant\nMill\n"}, {"holidays.csv", "day\n1\n"}});
  EXPECT_TRUE(set.has("plants"));
  EXPECT_FALSE(set.has("suppliers"));
  EXPECT_THAT(warnings_, HasSubstr("holidays"));
  set.add_fault({.name = "city", .is_of_address = true}, "harmless");
  set.add_fault({.name = "co2"}, "harmful");
  set.settle_addresses(false);
  EXPECT_THAT(faults_of(set), AllOf(HasSubstr("harmful"), Not(HasSubstr("harmless"))));
}

TEST_F(ReadingSteps, ANamingGivesAMappedColumnOnlyItsOwnHeader) {
  TableSet& set = tables({{"dcs.csv", "dc,Rent\nNorth,1\n"}, {"mapping.csv", mapping("dcs,fixed_cost,Rent,,\n")}});
  const Schema& dcs = set.schema("dcs");
  const Naming naming(set, dcs);
  EXPECT_EQ(naming.column_named("RENT"), dcs.column("fixed_cost"));
  EXPECT_EQ(naming.column_named("fixed_cost"), kNone);
  EXPECT_EQ(naming.fits("Capacity")[dcs.column("capacity")], Naming::Fit::kExact);
  EXPECT_EQ(naming.fits("capacity (t)")[dcs.column("capacity")], Naming::Fit::kWithUnit);
}

TEST_F(ReadingSteps, ABindingFindsColumnsBelowATitleAndFillsInConstants) {
  TableSet& set = tables({{"dcs.csv", "Our sites\n\nmanager,capacity,dc\nnone,50,North\n"},
                          {"mapping.csv", mapping("dcs,fixed_cost,,,75\n")}});
  const Binding binding = bound(set, "dcs");
  const Schema& dcs = binding.schema();
  EXPECT_EQ(binding.layout().header_row, 3);
  EXPECT_EQ(binding.position(dcs.column("dc")), 2);
  EXPECT_EQ(binding.constant(dcs.column("fixed_cost")).text, "75");
  EXPECT_FALSE(binding.has(dcs.column("status")));
  EXPECT_THAT(binding.unbound(), ElementsAre(0));
}

TEST_F(ReadingSteps, ABodySaysWhyEachRowIsSkipped) {
  TableSet& set = tables(
      {{"demand.csv",
        "customer,quantity\nBakery,20\n#Closed shop,5\ncustomer,quantity\n#12,7\nHotel,30\nSource: the ledger,\n"},
       {"mapping.csv", mapping("demand,skip,customer,,Hotel\n")}});
  const Binding binding = bound(set, "demand");
  std::vector<Skip> skips;
  for (Body body(binding, &set.witnesses()); body.next();) skips.push_back(body.skip());
  EXPECT_THAT(skips, ElementsAre(Skip::kNot, Skip::kComment, Skip::kHeader, Skip::kNot, Skip::kUnwanted, Skip::kNote));
}

TEST_F(ReadingSteps, MatrixRowsGiveEachFilledCellAndRefuseOneBeyondTheHeader) {
  TableSet& set = tables({{"customer_lanes.csv", "North,1,,4\nSouth,5,3,1,9\n"}});
  Layout layout;
  layout.headers = {"dc", "Bakery", "Grocer", "Hotel"};
  MatrixRows rows(set.sheet("customer_lanes").open([](const Row& row) { return count(row.cells); }), layout, "lanes");
  std::vector<std::string> seen;
  const auto read_all = [&] {
    for (Row row; rows.next(row);)
      seen.push_back(fmt::format("{} {} {}", row.cells[0].text, row.cells[1].text, row.cells[2].text));
  };
  EXPECT_EQ(input_error(read_all), "lanes, row 2: '9' stands beyond the header's last column");
  EXPECT_THAT(seen, ElementsAre("North Bakery 1", "North Hotel 4"));
}

TEST_F(ReadingSteps, ACellParserScalesNumbersAndGoesOnAfterABadCell) {
  TableSet& set = tables({{"dcs.csv", "dc;fixed_cost (k$);capacity\n'=North;1,5;\nSouth;much;50\n"}});
  const Schema& dcs = set.schema("dcs");
  Table table(set, "dcs");
  CellParser& cells = table;
  ASSERT_TRUE(table.next());
  EXPECT_EQ(cells.text(dcs.column("dc")), "=North");
  EXPECT_EQ(cells.amount(dcs.column("fixed_cost")), 1500);
  EXPECT_EQ(cells.amount(dcs.column("capacity"), 7), 7);
  EXPECT_TRUE(cells.row_is_sound());
  ASSERT_TRUE(table.next());
  cells.amount(dcs.column("fixed_cost"));
  EXPECT_FALSE(cells.row_is_sound());
  EXPECT_EQ(cells.amount(dcs.column("capacity")), 50);
  EXPECT_THAT(faults_of(set), AllOf(HasSubstr("row 3"), HasSubstr("'much'")));
}

TEST_F(ReadingSteps, SideColumnsNoticeAChangeOfCurrency) {
  TableSet& set = tables({{"dcs.csv", "dc,fixed_cost,paid in\nNorth,100,EUR\nEast,90,EUR\nSouth,120,USD\n"}});
  const Binding binding = bound(set, "dcs");
  SideColumns side(set, binding, {});
  for (Body body(binding, nullptr); body.next_data();) side.see(body);
  EXPECT_THAT(faults_of(set), AllOf(HasSubstr("row 4"), HasSubstr("not converted")));
}

TEST_F(ReadingSteps, WitnessesAnswerFromTheOtherTablesAlone) {
  TableSet& set = tables(
      {{"demand.csv", "customer,quantity\nBakery,20\nKiosk,5\n"}, {"customers.csv", "customer\nBakery\nSchool\n"}});
  const Schema& demand = set.schema("demand");
  const std::string& kind = demand.columns[demand.column("customer")].kind;
  Witnesses& witnesses = set.witnesses();
  EXPECT_TRUE(witnesses.prove(demand, kind, "Bakery")) << "it has a lane";
  EXPECT_TRUE(witnesses.mention(demand, kind, "School"));
  EXPECT_FALSE(witnesses.prove(demand, kind, "School"));
  EXPECT_FALSE(witnesses.mention(demand, kind, "Kiosk"));
}

TEST_F(ReadingSteps, LinesOfALabelAddUpItsRowsByTheOtherNames) {
  TableSet& set =
      tables({{"demand.csv", "customer,product,quantity\nBakery,tea,1\nGrocer,tea,2\nBakery,rice,4\nBakery,tea,8\n"}});
  const Survey seen = survey(set, bound(set, "demand"), &set.witnesses());
  const Lines customers = Lines::of_labels(seen, 0, std::vector<bool>(4));
  ASSERT_EQ(customers.size(), 2);
  ASSERT_EQ(count(customers.figures(0)), 2);
  EXPECT_EQ(customers.figures(0)[0].value, 1 + 8);
  EXPECT_EQ(customers.figures(0)[1].value, 4);
  const Lines rows = Lines::of_rows(seen, {true, false, true, false});
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows.first_row(1), 3);
}

TEST_F(ReadingSteps, ATotalJudgeTellsATotalFromASiteThatAddsUpByChance) {
  const auto finding_on = [&](const std::string& last) {
    TableSet& set = tables({{"dcs.csv", "dc,fixed_cost,capacity\nNorth,100,50\nEast,35,20\n" + last + ",135,70\n"}});
    const Binding binding = bound(set, "dcs");
    const Survey seen = survey(set, binding, &set.witnesses());
    const Lines lines = Lines::of_rows(seen, std::vector<bool>(3));
    RunningSum sum(lines.facets());
    sum.add(lines.figures(0));
    sum.add(lines.figures(1));
    TotalJudge judge(binding, seen, &set.witnesses());
    Suspect line = judge.face_of(kByRow, 2);
    return judge.judge(kByRow, lines, 2, sum, false, line);
  };
  EXPECT_EQ(finding_on("Total"), Finding::kTotal);
  EXPECT_LE(finding_on("South"), Finding::kOddData) << "it has lanes";
}

TEST_F(ReadingSteps, AnXmlPartStreamsItsTagsAndPassesOnWhatAHandlerThrows) {
  const Archive archive = open_archive(in_project("tests/samples/v1/tables.xlsx"));
  EXPECT_FALSE(has_part(archive, "xl/nothing.xml"));
  std::vector<std::string> sheets;
  const auto note_sheet = [&](std::string_view tag, const XmlPart::Attributes& attributes) {
    if (tag == "sheet") sheets.emplace_back(attributes["name"]);
  };
  XmlPart(archive, "xl/workbook.xml", "book", {note_sheet}).read_all();
  EXPECT_THAT(sheets, testing::IsSupersetOf({"dcs", "demand", "rates"}));
  const auto refuse = [](std::string_view /*tag*/, const XmlPart::Attributes& /*attributes*/) {
    throw InputError("enough");
  };
  EXPECT_EQ(input_error([&] { XmlPart(archive, "xl/workbook.xml", "book", {refuse}).read_all(); }), "enough");
}

TEST(Perhapses, AreTotalsOnlyWithEnoughEvidenceBetweenThem) {
  const auto are_totals = [](const std::vector<Suspect>& lines, bool ends_in_total) {
    Perhapses perhapses;
    for (const Suspect& line : lines) perhapses.add(line);
    return perhapses.are_totals(ends_in_total);
  };
  const Suspect sum_of_two{.sum = {.equal = 1, .sums = 1, .strength = 1}};
  Suspect nameless = sum_of_two;
  nameless.lacks_name = true;
  const Suspect copy{.lacks_name = true, .sum = {.equal = 1}};
  EXPECT_FALSE(are_totals({}, true));
  EXPECT_FALSE(are_totals({sum_of_two}, true)) << "10 + 20 = 30 is often chance";
  EXPECT_TRUE(are_totals({sum_of_two, sum_of_two}, true));
  EXPECT_FALSE(are_totals({sum_of_two, sum_of_two}, false)) << "in the midst of the data";
  EXPECT_TRUE(are_totals({nameless}, false));
  EXPECT_FALSE(are_totals({copy, copy, copy}, true)) << "equal numbers alone";
}

}  // namespace
}  // namespace echelon::test
