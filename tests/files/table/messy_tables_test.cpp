#include <zlib.h>

#include "echelon/solve.hpp"
#include "files/small_tables.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using MessyTables = SmallTables;

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t letter : text) {
    for (const unsigned shift : {big_endian ? 8U : 0U, big_endian ? 0U : 8U})
      bytes += static_cast<char>(letter >> shift);
  }
  return bytes;
}

TEST_F(MessyTables, GiveTheSameNetworkAsCleanOnes) {
  const Fingerprint clean = fingerprint(read());
  const std::vector<std::string> variants{
      "\uFEFFdc,fixed_cost,capacity\r\nSão Paulo,1234.5,2000\r\n007,800,\r\n",
      "dc,fixed_cost,capacity\rSão Paulo,1234.5,2000\r007,800,",
      "dc;fixed_cost;capacity\nSão Paulo;1.234,50;2.000\n007;800;\n",
      "sep=;\nDC;Fixed Cost;CAPACITY\nSão Paulo;R$ 1.234,5;2 000\n007;R$ 800;\n",
      "capacity\tdc\tfixed_cost\n2000\t São Paulo \t1234.5\n\t007\t8e2\n",
      "Our DCs, 2026,,\n\ndc,fixed_cost,capacity,,\n\"São Paulo\",\"$1,234.50\",\"2,000\",,\n,,,,\n=\"007\",800,,,\n\n",
      "dc,fixed_cost,capacity,#capacity in 2020\nSão Paulo,1234.5,2000,\"a\nb\"\n007,800,,5\n",
      utf16(u"\uFEFFdc\tfixed_cost\tcapacity\r\nSão Paulo\t1234,5\t2000\r\n007\t800\t\r\n", false),
      utf16(u"dc,fixed_cost,capacity\nSão Paulo,1234.5,2000\n007,800,\n", true),
  };
  for (const std::string& variant : variants) {
    put("net/dcs.csv", variant);
    EXPECT_EQ(fingerprint(read()), clean) << variant;
  }
  fs::rename(at("net/customer_lanes.csv"), at("net/Customer Lanes.CSV"));
  put("net/Customer Lanes.CSV", "dc,customer,unit_cost\nSa\u0303o Paulo,Ana,1\nSão\u00A0Paulo,Bob,2\n007,Bob,3\n");
  EXPECT_EQ(fingerprint(read()), clean);
}

TEST_F(MessyTables, ACodePageIsNeverGuessed) {
  const Fingerprint clean = fingerprint(read());
  // The first letter that tells lies far into the file.
  const std::string comments = "dc,fixed_cost,capacity\n#" + std::string(100'000, '-') + "\n";
  EXPECT_THAT(fault_with("dcs.csv", comments + "S\xE3o Paulo,1234.5,2000\n007,800,\n"),
              AllOf(HasSubstr("dcs.csv, row 3"), HasSubstr("--encoding")));
  options_.encoding = "windows-1252";
  EXPECT_EQ(fingerprint(read()), clean) << "the other tables are still UTF-8";
  options_.encoding = "CP1250";
  EXPECT_THAT(input_error([&] { read(); }), HasSubstr("Săo Paulo"));
  options_.encoding = "runes";
  EXPECT_THAT(input_error([&] { read(); }), HasSubstr("not a known encoding"));
}

TEST_F(MessyTables, LettersSurviveTheEndsOfChunks) {
  std::u16string wide = u"\uFEFFdc,fixed_cost\nSão Paulo,1\n007,1\n";
  std::string narrow = "dc,fixed_cost\nSão Paulo,1\n007,1\n";
  for (int row = 0; row < 9000; ++row) {
    const std::string number = std::to_string(row);
    narrow += "東京𠮷" + number + ",1\n";
    wide += u"東京𠮷" + std::u16string(number.begin(), number.end()) + u",1\n";
  }
  for (const std::string& bytes : {narrow, utf16(wide, false)}) {
    put("net/dcs.csv", bytes);
    const Network net = read();
    ASSERT_EQ(count(net.dcs), 9002);
    for (int row = 0; row < 9000; ++row) ASSERT_EQ(net.dcs[2 + row].name, "東京𠮷" + std::to_string(row));
  }
}

TEST_F(MessyTables, AnAmbiguousNumberNamesTheOptionThatSettlesIt) {
  EXPECT_THAT(fault_with("dcs.csv", "dc;fixed_cost\nSão Paulo;1,234\n007;800\n"),
              AllOf(HasSubstr("row 2, column fixed_cost"), HasSubstr("ambiguous"), HasSubstr("--decimal")));
  options_.decimal = DecimalMark::kComma;
  EXPECT_EQ(read().dcs[0].fixed_cost, 1.234);
  options_.decimal = DecimalMark::kPoint;
  EXPECT_EQ(read().dcs[0].fixed_cost, 1234);
}

TEST_F(MessyTables, GzipIsReadButNotWithoutEnd) {
  fs::remove(at("net/demand.csv"));
  const auto pack = [&](const std::string& chunk, int times) {
    gzFile file = gzopen(at("net/demand.csv.gz").c_str(), "wb");
    for (int at = 0; at < times; ++at) gzwrite(file, chunk.data(), chunk.size());
    gzclose(file);
  };
  pack("customer,quantity\nAna,10\nBob,20\n", 1);
  EXPECT_EQ(read().demand[1].quantity, 20);
  pack(std::string(99'999, ' ') + "\n", 700);
  EXPECT_THAT(input_error([&] { read(); }), HasSubstr("expands to more than"));
}

TEST_F(MessyTables, AwkwardNamesAndNumbersAreWrittenSafelyAndReadBack) {
  Network net = four_echelons();
  net.dcs[0].name = "=1+1";
  net.dcs[1].name = "'@quoted\", Süd";
  net.customers = {{"-5"}, {"007"}, {"+two\nlines"}};
  net.dcs[0].fixed_cost = 1.0 / 3;
  net.dcs[1].fixed_cost = 1.234;
  const Plan plan = solve(net).plans.at(0).plan;
  for (const std::string ending : {"", ".xlsx"}) {
    write_network(net, at("copy" + ending));
    EXPECT_EQ(fingerprint(read_network(at("copy" + ending))), fingerprint(net)) << ending;
    write_plan(net, plan, at("plan" + ending));
    EXPECT_EQ(read_plan(net, at("plan" + ending)).assignments, plan.assignments) << ending;
    EXPECT_THROW(write_network(net, at("copy" + ending)), OutputError);
  }
  EXPECT_THAT(text("plan/assignments.csv"),
              AllOf(testing::StartsWith("\uFEFF"), HasSubstr(",'-5,'=1+1,"), HasSubstr("\"'+two")));
}

}  // namespace
}  // namespace echelon::test
