#include <fmt/format.h>
#include <zip.h>

#include <map>
#include <string>
#include <vector>

#include "files/shop_tables.hpp"
#include "files/table/number_format.hpp"

namespace echelon::test {
namespace {

/// WorkbookFormats as their specification has them, written part by part.
class WorkbookFormats : public ShopTables {
 protected:
  struct Page {
    std::string name;
    std::string rows;
    std::string state = "visible";
  };

  static std::string word(const std::string& text) { return "<c t='inlineStr'><is><t>" + text + "</t></is></c>"; }
  /// Style 0 is plain, and the next are those of `formats`.
  static std::string number(const std::string& digits, int style = 0) {
    return fmt::format("<c s='{}'><v>{}</v></c>", style, digits);
  }
  static std::string row(const std::string& cells, const std::string& attributes = "") {
    return "<row " + attributes + ">" + cells + "</row>";
  }
  static std::string demand(const std::string& hotel = "") {
    return row(word("customer") + word("quantity")) + row(word("Bakery") + number("20")) +
           row(word("Grocer") + number("25")) + row(word("Hotel") + number("30"), hotel);
  }

  std::string book(const std::vector<Page>& pages, const std::vector<std::string>& formats = {},
                   const std::string& properties = "") {
    std::map<std::string, std::string> parts;
    std::string sheets;
    std::string relations = "<Relationship Id='s' Type='/styles' Target='styles.xml'/>";
    for (const Page& page : pages) {
      sheets += fmt::format("<sheet name='{0}' state='{1}' id='{0}'/>", page.name, page.state);
      relations += fmt::format("<Relationship Id='{0}' Target='{0}.xml'/>", page.name);
      parts["xl/" + page.name + ".xml"] = "<worksheet><sheetData>" + page.rows + "</sheetData></worksheet>";
    }
    std::string codes;
    std::string styles = "<xf numFmtId='0'/>";
    for (int at = 0; at < count(formats); ++at) {
      codes += fmt::format("<numFmt numFmtId='{}' formatCode='{}'/>", 164 + at, formats[at]);
      styles += fmt::format("<xf numFmtId='{}'/>", 164 + at);
    }
    parts["xl/styles.xml"] = "<styleSheet>" + codes + "<cellXfs>" + styles + "</cellXfs></styleSheet>";
    parts["xl/workbook.xml"] = "<workbook><workbookPr " + properties + "/>" + sheets + "</workbook>";
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>";
    zip_t* archive = zip_open(at("made.zip").c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, xml] : parts)
      zip_file_add(archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
    zip_close(archive);
    return text("made.zip");
  }
};

TEST(NumberFormats, TellWhatTheyShow) {
  EXPECT_EQ(read_number_format(164, "#,##0").shown_in, 1);
  EXPECT_EQ(read_number_format(164, "#,##0,\"k\";(#,##0,,)").shown_in, 1000);
  EXPECT_EQ(read_number_format(164, "0.0,,").shown_in, 1e6);
  EXPECT_EQ(read_number_format(164, "#,##0.00\\ [$€-407]").currency, "€");
  EXPECT_EQ(read_number_format(164, "_(\"$\"* #,##0_)").currency, "$");
  EXPECT_EQ(read_number_format(164, "_-* #,##0\\ _€_-").currency, "") << "a gap as wide as the sign";
  EXPECT_TRUE(read_number_format(9, "").is_percent);
  EXPECT_FALSE(read_number_format(164, "0\"%\"").is_percent);
  EXPECT_TRUE(read_number_format(164, "[$-409]d-mmm-yy").is_date);
  EXPECT_FALSE(read_number_format(164, "0 \"days\"").is_date);
}

TEST_F(WorkbookFormats, ANumberIsWhatItsFormatShows) {
  const auto with_rents = [&](const std::string& header, const std::string& north, const std::string& south) {
    const std::string rows = row(word("dc") + word(header)) + row(word("North") + north) + row(word("South") + south);
    return Files{{"dcs.csv", ""}, {"dcs.xlsx", book({{"a", rows}}, {"#,##0,", "0 [$€-407]", "[$¥-411]0"})}};
  };
  const Network net = read(with_rents("fixed_cost (k$)", number("100000", 1), number("120")));
  EXPECT_EQ(std::pair(net.dcs[0].fixed_cost, net.dcs[1].fixed_cost), std::pair(100'000.0, 120'000.0));
  EXPECT_EQ(read(with_rents("fixed_cost", number("100000", 1), number("120"))).dcs[0].fixed_cost, 100'000);
  EXPECT_THAT(fault(with_rents("fixed_cost", number("100", 2), number("120", 3))), HasSubstr("another currency"));
  const std::string periods =
      row(word("period") + word("weight (%)")) + row(word("a") + number("0.8", 1)) + row(word("b") + number("20"));
  const Network futures = read({{"periods.xlsx", book({{"a", periods}}, {"0%"})}});
  EXPECT_EQ(std::pair(futures.periods[0].weight, futures.periods[1].weight), std::pair(0.8, 0.2));
}

TEST_F(WorkbookFormats, DatesMayCountFrom1904AndNamesHaveAnExponent) {
  const std::string orders = row(word("customer") + word("quantity") + word("day")) +
                             row(number("1.0001234E7") + number("20") + number("44600", 1)) +
                             row(number("1.0001234E7") + number("7") + number("46062", 1));
  const auto load_in_2026 = [&](const std::string& properties) {
    return loads({{"demand.csv", ""},
                  {"demand.xlsx", book({{"a", orders}}, {"yyyy-mm-dd"}, properties)},
                  {"customer_lanes.csv", "dc,customer,unit_cost\nNorth,10001234,1\n"},
                  {"mapping.csv", mapping("demand,where_year,day,,2026\n")}})[0];
  };
  EXPECT_EQ(load_in_2026("date1904='1'"), 20);
  EXPECT_EQ(load_in_2026("date1904='false'"), 7);
}

TEST_F(WorkbookFormats, HiddenRowsCountUntilTheMappingSaysOtherwiseAndHiddenSheetsStandBack) {
  Files files{{"demand.csv", ""},
              {"customers.csv", "customer\nBakery\nGrocer\nHotel\n"},
              {"demand.xlsx", book({{"helper", row(word("x")), "veryHidden"}, {"orders", demand("hidden='1'")}})}};
  EXPECT_THAT(loads(files), testing::ElementsAre(20, 25, 30));
  EXPECT_THAT(warnings_, HasSubstr("demand,hidden_rows,,,skip"));
  files["mapping.csv"] = mapping("demand,hidden_rows,,,skip\n");
  EXPECT_THAT(loads(files), testing::ElementsAre(20, 25, 0));
}

TEST_F(WorkbookFormats, OneOfSeveralSheetsMayLieBesideTextFiles) {
  const Page settings{"settings", row(word("setting") + word("value")) + row(word("max_open_dcs") + number("1"))};
  const std::string both = book({{"Demand", demand()}, settings});
  EXPECT_EQ(read({{"demand.csv", ""}, {"study.xlsx", both}}).max_open_dcs, 1);
  EXPECT_EQ(read({{"backup.xlsx", both}}).max_open_dcs, std::nullopt);
  EXPECT_THAT(warnings_, HasSubstr("no sheet of this workbook is read"));
  Files files{{"demand.csv", ""}, {"demand.xlsx", book({{"Orders", demand()}, {"Notes", row(word("x"))}})}};
  EXPECT_THAT(fault(files), testing::EndsWith("demand,,demand.xlsx!Orders,,"));
  for (const std::string source : {"demand.xlsx!Orders", "orders"}) {
    files["mapping.csv"] = mapping("demand,," + source + "\n");
    EXPECT_THAT(loads(files), testing::ElementsAre(20, 25, 30));
  }
}

}  // namespace
}  // namespace echelon::test
