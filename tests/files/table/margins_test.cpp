#include "files/table/margins.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <string>
#include <vector>

#include "files/shop_tables.hpp"
#include "files/table/text.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

class TableMargins : public ShopTables {
 protected:
  /// Reads the demand from a workbook. A cell such as =SUM(B2:B3)=45 is a formula and its value.
  std::vector<double> loads_of_workbook(const std::string& rows, const std::string& tail = "") {
    std::string sheet = "<worksheet><sheetData>";
    for (const std::string_view row : split(rows, '\n')) {
      sheet += "<row>";
      for (const std::string_view view : split(row, ';')) {
        const std::string cell(trimmed(view));
        const std::size_t last = cell.rfind('=');
        if (cell.starts_with('=')) {
          sheet += "<c><f>" + cell.substr(1, last - 1) + "</f><v>" + cell.substr(last + 1) + "</v></c>";
        } else {
          sheet += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
        }
      }
      sheet += "</row>";
    }
    sheet += "</sheetData>" + tail + "</worksheet>";
    const Files parts{
        {"xl/workbook.xml", "<workbook><sheet name='a' id='1'/></workbook>"},
        {"xl/_rels/workbook.xml.rels", "<Relationships><Relationship Id='1' Target='a.xml'/></Relationships>"},
        {"xl/a.xml", sheet}};
    lay({{"demand.csv", ""}});
    zip_t* archive = zip_open(at("net/demand.xlsx").c_str(), ZIP_CREATE, nullptr);
    for (const auto& [name, xml] : parts)
      zip_file_add(archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
    zip_close(archive);
    return customer_loads(read_network(at("net"), options_));
  }
};

TEST_F(TableMargins, ATotalRowIsFoundInAnyLanguagePlaceOrColumn) {
  for (const char* demand : {
           "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\nYhteensä,75\n",
           "customer,quantity\nÖsszesen,75\nBakery,20\nGrocer,25\nHotel,30\n",
           "customer,quantity\nBakery,20\nGesamt,75\nGrocer,25\nHotel,30\n",
           "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\n,75\n",
           "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\nTotal,75\nAverage,25\n",
           "customer,quantity\nBakery,20\nGrocer,25\nNord,45\nHotel,30\nSüd,30\nLand,75\n",
           "customer,quantity\nNord,45\nBakery,20\nGrocer,25\nSüd,30\nHotel,30\n",
           "customer,quantity\nBakery,20\nBakery total,20\nGrocer,25\nGrocer total,25\nHotel,30\nHotel total,30\n",
           "order,customer,quantity\n1,Bakery,20\n2,Grocer,25\n3,Hotel,30\nKokku,,75\n",
           "region,customer,quantity\nN,Bakery,20\nN,Grocer,25\nN kokku,,45\nS,Hotel,30\nS kokku,,30\nKokku,,75\n",
           "customer,quantity\nBakery,20\ncustomer,quantity\nGrocer,25\nHotel,30\n",
       })
    expect_usual_loads(demand);
  EXPECT_EQ(read({{"dcs.csv", "dc,fixed_cost,capacity\nNorth,100,50\nSouth,120,50\nIalt,220,100\n"}}).dcs.size(), 2);
}

TEST_F(TableMargins, SubtotalsAreFoundUnderAnyLabelOrNone) {
  for (const std::string label : {"", "Total", "Yhteensä", "All"}) {
    for (const std::string header : {"product", "month"}) {
      expect_usual_loads(
          fmt::format("customer,{0},quantity\nBakery,a,12\nBakery,b,8\nBakery,{1},20\nGrocer,a,5\nGrocer,b,20\n"
                      "Grocer,{1},25\nHotel,a,17\nHotel,b,13\nHotel,{1},30\nKokku,,75\n",
                      header, label));
      expect_usual_loads(
          fmt::format("customer,{0},quantity\nBakery,{1},20\nGrocer,{1},25\nHotel,{1},30\nBakery,a,12\nGrocer,a,5\n"
                      "Hotel,a,17\nBakery,b,8\nGrocer,b,20\nHotel,b,13\n",
                      header, label));
    }
  }
  expect_usual_loads(
      "customer,product,quantity\nBakery,a,12\nBakery,b,8\nBakery,Bakery kokku,20\nGrocer,a,5\nGrocer,b,20\n"
      "Grocer,Grocer kokku,25\nHotel,a,17\nHotel,b,13\nHotel,Hotel kokku,30\n");
}

TEST_F(TableMargins, TheMarginsOfAMatrixAreLeftOut) {
  for (const char* demand : {
           "customer,tea,rice,All\nBakery,12,8,20\nGrocer,5,20,25\nHotel,18,12,30\nAll,35,40,75\n",
           "customer,tea,rice,Kokku\nBakery,20,,20\nGrocer,,25,25\nHotel,,30,30\n",
           "customer,tea,Kokku\nBakery,20,20\nGrocer,25,25\nHotel,30,30\nKokku,75,75\n",
           "customer,tea,rice,All\nBakery,12,8,10\nGrocer,5,20,12.5\nHotel,18,12,15\n",
           "customer,Kokku,tea,rice\nKokku,75,34,41\nBakery,20,12,8\nGrocer,25,5,20\nHotel,30,17,13\n",
           "product,Bakery,Grocer,Hotel,合計\ntea,12,5,17,34\nrice,8,20,13,41\n合計,20,25,30,75\n",
       })
    expect_usual_loads(demand);
  expect_usual_loads(
      "customer,tea,milk,Drinks,rice,oil,Food,Kokku\nBakery,2,3,5,7,8,15,20\nGrocer,2,7,9,1,15,16,25\nHotel,1,4,5,"
      "20,5,25,30\n"
      "Kokku,5,14,19,28,28,56,75\n");
  const Network net =
      read({{"demand.csv", "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\nKokku,75\n"},
            {"customer_lanes.csv", "dc,Bakery,Grocer,Hotel,Kokku\nNorth,1,2,4,7\nSouth,5,3,1,9\nKokku,6,5,5,16\n"}});
  EXPECT_EQ(net.customers.size(), 3);
  EXPECT_EQ(net.customer_leg.lanes.size(), 6);
}

TEST_F(TableMargins, NeitherAWordNorOneEqualNumberMakesATotal) {
  for (const char* demand : {
           "customer,product,quantity\nBakery,Brush,10\nBakery,Colgate Total,10\nGrocer,Colgate "
           "Total,25\nHotel,Brush,30\n",
           "customer,product,quantity\nBakery,Brush,5\nBakery,Soap,5\nBakery,Sum 41,10\nGrocer,Sum "
           "41,25\nHotel,Brush,30\n",
           "customer,product,quantity\nBakery,Brush,10\nBakery,All,10\nGrocer,Brush,25\nHotel,Brush,30\n",
           "customer,product,quantity\nBakery,Brush,4\nBakery,Soap,6\nBakery,Total "
           "Care,10\nGrocer,Brush,25\nHotel,Brush,30\n",
           "customer,left,right\nBakery,10,10\nGrocer,12.5,12.5\nHotel,15,15\n",
           "order,customer,quantity\n1,Bakery,5\n2,Bakery,5\n3,Bakery,10\n4,Grocer,25\n5,Hotel,30\n",
       })
    expect_usual_loads(demand);
  for (const std::string name : {"Total", "Total Wine", "Summe", "Hotel"}) {
    EXPECT_THAT(loads({{"demand.csv", "customer,quantity\nBakery,20\nGrocer,25\n" + name + ",45\n"},
                       {"customer_lanes.csv", "dc,Bakery,Grocer," + name + "\nNorth,1,2,4\nSouth,5,3,1\n"}}),
                ElementsAre(20, 25, 45))
        << name;
  }
  const std::string boxes = "customer,tea,rice,box\nBakery,6,4,10\nGrocer,2,10.5,12.5\nHotel,1,14,15\n";
  EXPECT_THAT(loads({{"demand.csv", boxes}, {"products.csv", "product\ntea\nrice\nbox\n"}}), ElementsAre(20, 25, 30));
}

TEST_F(TableMargins, WhereEvidenceConflictsTheLineThatSettlesItIsGiven) {
  Files files{{"demand.csv", "customer,tea,rice,Mix\nBakery,12,8,20\nGrocer,15,10,25\nHotel,18,12,30\n"}};
  EXPECT_THAT(fault(files), AllOf(HasSubstr("row 1, column 4: 'Mix' adds up"), HasSubstr("demand,skip,product,,Mix"),
                                  HasSubstr("demand,keep,,,Mix")));
  files["mapping.csv"] = mapping("demand,skip,product,,Mix\n");
  EXPECT_THAT(loads(files), ElementsAre(20, 25, 30));
  files["mapping.csv"] = mapping("demand,keep,,,Mix\n");
  EXPECT_THAT(loads(files), ElementsAre(40, 50, 60));
  EXPECT_THAT(fault({{"demand.csv", "customer,tea,rice,Total\nBakery,12,8,20\nGrocer,5,20,25\nHotel,18,12,99\n"}}),
              HasSubstr("and not in others"));
  EXPECT_THAT(fault({{"demand.csv", "customer,tea,rice,Mittel\nBakery,12,8,10\nGrocer,5,20,12.5\nHotel,17,13,15\n"}}),
              HasSubstr("is the mean"));
}

TEST_F(TableMargins, AStaleTotalIsLeftOutWithAWarning) {
  expect_usual_loads("customer,quantity\nBakery,20\nGrocer,25\nHotel,30\nTotal,99\n");
  EXPECT_THAT(warnings_, HasSubstr("it is not the sum"));
  EXPECT_EQ(read({{"rates.csv", "leg,cost_per_km\ncustomer,2\nTotal,2\n"}}).customer_leg.rates.size(), 1);
}

TEST_F(TableMargins, ErrorValuesAreNeitherCommentsNorNames) {
  for (const std::string error :
       {"#N/A", "#REF!", "#NV", "#BEZUG!", "#NAME?", "#N/D", "#¡VALOR!", "Err:502", "######"}) {
    EXPECT_THAT(fault({{"demand.csv", "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\n" + error + ",75\n"}}),
                HasSubstr(error));
    EXPECT_THAT(fault({{"demand.csv", "customer,product,quantity\nBakery," + error + ",20\n"}}), HasSubstr(error));
  }
}

TEST_F(TableMargins, AFormulaProvesATotalAndAMergedQuantityIsRefused) {
  EXPECT_THAT(loads_of_workbook(
                  "customer;tea;Mix\nBakery;20;=SUM(B2:B2)=20\nGrocer;25;=SUM(B3:B3)=25\nHotel;30;=SUM(B4:B4)=30"),
              ElementsAre(20, 25, 30));
  EXPECT_THAT(loads_of_workbook("customer;quantity\nBakery;20\nGrocer;25\nHotel;30\nShown;=SUBTOTAL(9,B2:B4)=30"),
              ElementsAre(20, 25, 30));
  EXPECT_THAT(loads_of_workbook("customer;a;b;quantity\nBakery;12;8;=SUM(B2:C2)=20\nGrocer;1;24;25\nHotel;1;29;30"),
              ElementsAre(20, 25, 30));
  EXPECT_THAT(input_error([&] {
                loads_of_workbook("customer;shift;quantity\nBakery;day;20\nBakery;night; \nGrocer;day;25\nHotel;day;30",
                                  "<mergeCells><mergeCell ref='C2:C3'/></mergeCells>");
              }),
              HasSubstr("row 3, column quantity: the cell is merged"));
}

TEST(RunningSums, CountOnlySumsOfSeveralTermsInNewProportions) {
  RunningSum sum(4);
  sum.add(std::vector<Figure>{{0, 1}, {1, 10}, {2, 4}, {3, 7}});
  sum.add(std::vector<Figure>{{0, 2}, {1, 20}, {2, 5}});
  const Agreement found = sum.compare(std::vector<Figure>{{0, 3}, {1, 30}, {2, 9}, {3, 7}});
  EXPECT_THAT((std::vector{found.equal, found.unequal, found.sums, found.distinct, found.strength}),
              ElementsAre(4, 0, 3, 2, 2));
  EXPECT_FALSE(sum.compare(std::vector<Figure>{{0, 3}}).covers);
  EXPECT_TRUE(sum.compare(std::vector<Figure>{{0, 1.5}, {2, 4.5}}, true).is_whole());
}

}  // namespace
}  // namespace echelon::test
