#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "files/shop_tables.hpp"
#include "files/table/byte_source.hpp"
#include "files/table/csv.hpp"
#include "files/table/text_list.hpp"
#include "model/random.hpp"
#include "model/row_groups.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

/// Gives a text in pieces of a few bytes, so that a block may end anywhere.
class Dribble : public ByteSource {
 public:
  Dribble(std::string_view text, std::uint64_t seed) : text_(text), random_(seed) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = text_.copy(buffer.data(), 1 + random_.below(9));
    text_.remove_prefix(size);
    return size;
  }

 private:
  std::string_view text_;
  Random random_;
};

TEST(CsvBlocks, GiveTheSameCellsWhereverTheyEnd) {
  const std::vector<std::pair<std::string, std::string>> spellings{{"a", "a"},
                                                                   {"", ""},
                                                                   {" b c ", "b c"},
                                                                   {R"("x,y")", "x,y"},
                                                                   {R"( "say ""no""" )", R"(say "no")"},
                                                                   {"\"two\r\nlines\"", "two\r\nlines"},
                                                                   {R"(5" pipe)", R"(5" pipe)"},
                                                                   {R"("")", ""}};
  const ReadOptions options;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::string text = "sep=,";
    std::vector<std::vector<std::string>> written{{"sep=", ""}};
    for (int row = 0; row < 8; ++row) {
      text += std::vector<std::string>{"\n", "\r\n", "\r"}[random.below(3)] + "first";
      written.push_back({"first"});
      for (int cell = random.below(4); cell > 0; --cell) {
        const auto& [spelt, meant] = spellings[random.below(count(spellings))];
        text += "," + spelt;
        written.back().push_back(meant);
      }
    }
    const bool is_ended = seed % 2 == 0;
    if (is_ended) text += "\r\n";
    const auto sheet = csv_sheet([&] { return std::make_unique<Dribble>(text, seed); }, "table", options);
    const auto rows = sheet->open({});
    std::vector<std::vector<std::string>> read;
    for (Row row; rows->next(row);) {
      read.emplace_back();
      for (const Cell& cell : row.cells) read.back().emplace_back(cell.text);
      EXPECT_EQ(row.number, count(read));
      EXPECT_EQ(row.unterminated, !is_ended && read.size() == written.size());
    }
    EXPECT_EQ(read, written) << text;
  }
}

TEST(TextLists, NumberTextsAsTheyComeWhileTheyGrow) {
  TextList list;
  for (int number = 0; number < 5000; ++number) {
    ASSERT_EQ(list.find(std::to_string(number)), kNone);
    ASSERT_EQ(list.add(std::to_string(number)), number);
    ASSERT_EQ(list.find(std::to_string(number / 2)), number / 2);
  }
}

TEST(RowGroups, KeepTheOrderOfEachKeysRows) {
  const RowGroups groups({2, 0, 2, 3, 0}, 4);
  EXPECT_THAT(groups.rows(0), ElementsAre(1, 4));
  EXPECT_TRUE(groups.rows(1).empty());
  EXPECT_THAT(groups.gather(2, std::string("abcde")), ElementsAre('a', 'c'));
}

class LongOrderLines : public ShopTables {
 protected:
  LongOrderLines() {
    Random random(1);
    for (int line = 0; line < 270'000; ++line) {
      const int customer = random.below(3);
      const int quantity = 1 + random.below(9);
      loads_[customer] += quantity;
      orders_ +=
          fmt::format("SO{},{},{},{}\n", line, kCustomers[customer], customer == 0 ? "North" : "South", quantity);
    }
  }
  Files with(const std::string& last_row) const {
    return {{"demand.csv", orders_ + last_row},
            {"mapping.csv", mapping("demand,,demand\ncustomers,,demand\ntoday,,demand\n")}};
  }

  static constexpr std::array kCustomers{"Bakery", "Grocer", "Hotel"};
  std::string orders_ = "order,customer,dc,quantity\nA,Bakery,North,1\nB,Grocer,South,1\nC,Hotel,South,1\n";
  std::vector<double> loads_{1, 1, 1};
};

TEST_F(LongOrderLines, AreAddedUpForEveryTableAndShowTheirProgress) {
  std::vector<std::string> states;
  options_.on_state = [&](const std::string& state) { states.push_back(state); };
  const Network net = read(with(""));
  EXPECT_EQ(customer_loads(net), loads_);
  EXPECT_THAT(net.today, ElementsAre(Assignment{0, 0}, Assignment{1, 1}, Assignment{2, 1}));
  EXPECT_THAT(states, ElementsAre("looking for totals in the demand table: 97%", "reading the customers table: 97%",
                                  "reading the demand table: 97%", "reading the today table: 97%"));
}

TEST_F(LongOrderLines, LoseTheirTotalInEveryTableAndShowARepeatedLine) {
  EXPECT_EQ(loads(with(fmt::format("Total,,,{}\n", sum(loads_)))), loads_);
  EXPECT_THAT(fault(with("B,Grocer,South,1\n")), HasSubstr("row 270005, column customer: duplicate of row 3"));
}

}  // namespace
}  // namespace echelon::test
