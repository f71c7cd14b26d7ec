#include <string>

#include "files/io/draft_mapping.hpp"
#include "files/shop_tables.hpp"

namespace echelon::test {
namespace {

using Mappings = ShopTables;

TEST_F(Mappings, WinOverEveryGuess) {
  EXPECT_THAT(loads({{"demand.csv", "Name,North,South\nBakery,52.5,13.4\nGrocer,48.1,11.6\nHotel,50.9,6.9\n"},
                     {"mapping.csv", mapping("demand,customer,Name\ndemand,quantity,,,1\n")}}),
              testing::ElementsAre(1, 1, 1));
  EXPECT_EQ(read({{"customer_lanes.csv", "dc,Bakery,Grocer,Hotel\nNorth,1000,2000,4000\n"},
                  {"rates.csv", "leg,cost_per_km\ncustomer,3\n"},
                  {"mapping.csv", mapping("customer_lanes,distance,,0.001\n")}})
                .customer_leg.lanes[2]
                .unit_cost,
            12);
  for (const char* name : {"rates.csv", "Exchange rates.csv", "setings.csv"})
    EXPECT_EQ(fault({{name, "EUR,1.1\n"}, {"mapping.csv", mapping("dcs,,dcs.csv\n")}}), "(no error)") << name;
}

TEST_F(Mappings, TurnNoCheckOff) {
  const auto fault_with_sites = [&](const std::string& header, const std::string& more = "") {
    return fault({{"dcs.csv", ""},
                  {"sites.csv", header + "\nNorth,100,50\nSouth,120,50\n"},
                  {"mapping.csv", mapping("dcs,,sites\n" + more)}});
  };
  EXPECT_THAT(fault_with_sites("dc,Rent,capacity"), HasSubstr("dcs,fixed_cost,Rent"));
  EXPECT_THAT(fault_with_sites("dc,fixed_cost,capacty"), HasSubstr("did you mean 'capacity'"));
  EXPECT_THAT(fault_with_sites("dc,fixed_cost,max_throughput"), HasSubstr("dcs,capacity,max_throughput"));
  EXPECT_EQ(
      fault({{"dcs.csv", "dc,fixed_cost,Capital\nNorth,1,yes\nSouth,2,no\n"}, {"mapping.csv", mapping("dcs,,dcs\n")}}),
      "(no error)");
  EXPECT_EQ(fault_with_sites("dc,fixed_cost,Lat"), "(no error)");
  EXPECT_THAT(fault_with_sites("dc,fixed_cost,opening_stock"), HasSubstr("does not model"));
  EXPECT_EQ(fault_with_sites("dc,Rent,capacity", "dcs,ignore,Rent\n"), "(no error)");
  EXPECT_EQ(fault_with_sites("dc,fixed_cost,State"), "(no error)");
  EXPECT_THAT(warnings_, HasSubstr("the dcs table ignores 'State'"));
  EXPECT_THAT(fault({{"setings.csv", "setting,value\nmax_open_dcs,1\n"}, {"mapping.csv", mapping("dcs,,dcs.csv\n")}}),
              HasSubstr("did you mean 'settings'"));
}

TEST_F(Mappings, AReturnExcusesNoRepeatedLine) {
  const std::string rest = "Grocer,25\nHotel,30\n";
  expect_usual_loads("customer,quantity\nBakery,-2\nBakery,22\n" + rest);
  EXPECT_THAT(fault({{"demand.csv", "customer,quantity\nBakery,0\nBakery,-2\nBakery,22\n" + rest}}),
              HasSubstr("duplicate of row 2"));
}

TEST_F(Mappings, LinesThatSpellANameInTwoWaysGiveOneCustomer) {
  const std::string lines = "Shop,Qty,x,y\nCafé A,1,0,0\nCafe\u0301 A,2,0,0\nCafé\u00A0A,4,0,0\n";
  put("net/lines.csv", lines);
  put("net/dcs.csv", "dc,x,y\nNorth,0,1\n");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  put("net/mapping.csv",
      "table,column,source,value\ndemand,,lines,\ndemand,customer,Shop,\ndemand,quantity,Qty,\ndemand,layout,,lines\n"
      "customers,,lines,\ncustomers,customer,Shop,\n");
  EXPECT_THAT(customer_loads(read_network(at("net"))), testing::ElementsAre(7));
}

TEST_F(Mappings, AProductThatNothingElseNamesGetsAWarning) {
  EXPECT_THAT(warnings_of({{"products.csv", "product\nproduct\nsee the price list\n"}}),
              HasSubstr("lists 'see the price list', which nobody demands"));
}

TEST_F(Mappings, ChooseRows) {
  const auto files = [](const std::string& lines) {
    return Files{
        {"demand.csv",
         "customer,day,state,quantity\nBakery,2025-03-01,paid,1\nBakery,2026-03-01,paid,2\nBakery,2026-04-01,open,4\n"
         "Bakery,2026-05-01,void,8\nGrocer,2026-03-01,paid,1\nHotel,2026-03-01,Paid,1\n"},
        {"mapping.csv", mapping("demand,quantity,quantity,1,\n" + lines)}};
  };
  EXPECT_EQ(loads(files("demand,where,state,,paid\n"))[0], 3);
  EXPECT_EQ(loads(files("demand,where,state,,paid\ndemand,where,State,,open\n"))[0], 7);
  EXPECT_EQ(loads(files("demand,where,state,,paid\ndemand,where_year,day,,2026\n"))[0], 2);
  EXPECT_EQ(loads(files("demand,skip,state,,void\n"))[0], 7);
  EXPECT_THAT(fault(files("demand,where,state,,payed\n")), HasSubstr("no row has 'payed' under 'state'"));
  EXPECT_THAT(fault(files("demand,where,stage,,paid\n")), HasSubstr("lacks 'stage'"));
}

class Drafts : public ShopTables {
 protected:
  Network read_as_drafted(Files files) {
    files.insert({{"dcs.csv", ""}, {"demand.csv", ""}, {"customer_lanes.csv", ""}});
    lay(files);
    files["mapping.csv"] = draft_ = draft_mapping(at("net"), {});
    EXPECT_EQ(fault(files), "(no error)") << draft_;
    return read(files);
  }
  std::string draft_;
};

TEST_F(Drafts, TellCostsApartByTheirWordsAndUnitsAndProposeScales) {
  const Network net =
      read_as_drafted({{"Warehouses.csv",
                        "Site survey\n\nWarehouse ID,Warehouse name,Cost ($/pallet),Cost (k$/year),Max "
                        "pallets,Manager,Sq ft\nW1,North,2,0.1,50,A,900\nW2,South,3,0.12,60,B,800\n"},
                       {"Sales 2026.csv",
                        "Invoice,Customer group,CustomerID,Unit price,Weight "
                        "(kg),Pallets,Discount\n1,x,C1,9,700,20,0\n2,x,C2,9,800,25,0\n2,y,C3,7,950,30,1\n"},
                       {"Tariff.csv", "From,To,Miles,Rate ($/pallet)\nW1,C1,9,1\nW1,C2,8,2\nW2,C3,7,1\n"},
                       {"Notes.csv", "Who,What\nA,B\n"}});
  EXPECT_EQ(net.dcs[1].name, "W2");
  EXPECT_THAT((std::vector{net.dcs[1].fixed_cost, net.dcs[1].handling_cost, net.dcs[1].capacity}),
              testing::ElementsAre(120, 3, 60));
  EXPECT_THAT(customer_loads(net), testing::ElementsAre(20, 25, 30));
  EXPECT_EQ(net.customer_leg.lanes[1].unit_cost, 2);
  EXPECT_THAT(draft_, AllOf(HasSubstr("dcs,fixed_cost,Cost (k$/year),1000,"), HasSubstr("'Manager' and 'Sq ft'"),
                            HasSubstr("left out: 'Notes.csv'")));
}

TEST_F(Drafts, FindCustomersAndTodayInOrderLines) {
  const Network net = read_as_drafted(
      {{"Depots.csv", "Depot,City,State,Annual rent\nDEN,Denver,CO,100\nATL,Atlanta,GA,120\n"},
       {"orders.csv",
        "Date,Ship-to,Ship-to ZIP,Shipped "
        "from,SKU,Qty\n2026-01-05,A,2108,ATL,tea,5\n2026-01-05,A,2108,ATL,tea,6\n2026-02-01,B,60601,DEN,rice,7\n"},
       {"Rates.csv", "Mode,Cost per mile\ntruck,1.609344\n"}});
  EXPECT_THAT(customer_loads(net), testing::ElementsAre(11, 7));
  EXPECT_NEAR(net.customers[0].location.value_or(Location{}).latitude, 42.36, 0.05);
  EXPECT_NEAR(net.dcs[1].location.value_or(Location{}).longitude, -84.39, 0.05);
  EXPECT_DOUBLE_EQ(net.customer_leg.rates[0].cost_per_km, 1);
  EXPECT_THAT(net.today, testing::ElementsAre(Assignment{0, 1}, Assignment{1, 0}));
}

TEST_F(Drafts, GoByTheNamesThatSheetsShareWhereTheirOwnSayNothing) {
  const Network net = read_as_drafted({{"Blatt1.csv", "Lager;Jahresmiete (TEUR);Kapazität\nNord;0,1;50\nSüd;0,12;50\n"},
                                       {"Blatt2.csv", "Kundennummer;Menge\n17;20\n18;25\n19;30\n"},
                                       {"Blatt3.csv", ";Nord;Süd\n17;1;5\n18;2;3\n19;4;1\n"}});
  EXPECT_EQ(net.dcs[1].fixed_cost, 120);
  EXPECT_EQ(net.customer_leg.lanes.size(), 6);
  lay({});
  EXPECT_EQ(draft_mapping(at("net"), {}), "");
}

TEST_F(Drafts, TakeNoRentByAreaAndIgnoreWhatIsPlainlyNoCost) {
  const Network net = read_as_drafted({{"a.csv", "id,Rent per sq ft,Annual rent\nN,3,120\nS,4,240\n"},
                                       {"b.csv", "id,Period,demand\nA,2026-01,20\nB,2026-02,25\n"},
                                       {"c.csv", "from,to,distance_m,duration_s\nN,A,3000,70\nS,B,5000,90\n"},
                                       {"rates.csv", "leg,cost_per_km\ncustomer,2\n"}});
  EXPECT_EQ(net.dcs[1].fixed_cost, 240);
  EXPECT_EQ(net.customer_leg.lanes[1].unit_cost, 10);
}

TEST_F(Drafts, TakeNoFlagForARentNoRowNumbersForNamesAndNoLanesForRates) {
  const Network net =
      read_as_drafted({{"warehouses.csv", "name,fixed,fixedCosts\nNorth,1,100\nSouth,0,120\n"},
                       {"shops.csv", "id,Customer Name,Customer Id,weight\n1,Ann,410,20\n2,Ann,417,25\n3,Bo,424,30\n"},
                       {"trucks.csv", "id,truck,volumeCapacity\n1,van,12\n2,rigid,45\n3,trailer,85\n"},
                       {"rates.csv", "Origin,Destination,Rate\nNorth,410,1\nNorth,417,2\nSouth,424,4\n"}});
  EXPECT_EQ(net.dcs[1].fixed_cost, 120);
  EXPECT_THAT(customer_loads(net), testing::ElementsAre(20, 25, 30));
  EXPECT_EQ(net.customer_leg.lanes.at(2).unit_cost, 4);
}

TEST_F(Drafts, LeaveOpenWhatTheEvidenceDoesNotSettle) {
  const auto expect_open = [&](Files files, const std::string& line, const std::string& candidate) {
    lay(files);
    files["mapping.csv"] = draft_mapping(at("net"), {});
    EXPECT_THAT(files["mapping.csv"], AllOf(HasSubstr(line), HasSubstr("# candidate " + candidate)));
    EXPECT_THAT(fault(files), HasSubstr("the draft leaves this open"));
  };
  expect_open({{"dcs.csv", "Depot,Rent 2025,Rent 2026\nNorth,90,100\nSouth,110,120\n"}}, "dcs,fixed_cost,?,,",
              "'Rent 2026', which holds '100' and '120'");
  expect_open({{"dcs.csv", "Depot,Monthly rent,Annual rent\nNorth,10,120\nSouth,20,240\n"}}, "dcs,fixed_cost,?,,",
              "'Monthly rent'");
  expect_open({{"dcs.csv", "Depot,F7\nNorth,90\nSouth,110\n"}}, "dcs,fixed_cost,?,,", "'F7'");
  expect_open({{"demand.csv", "Store,Sales\nBakery,900\nGrocer,700\nHotel,400\n"}}, "demand,quantity,?,,", "'Sales'");
  expect_open({{"demand.csv", "Store,Day,Qty\nBakery,Mon,9\nBakery,Mon,9\nGrocer,Mon,7\nHotel,Tue,4\n"}},
              "demand,layout,,,?", "'lines'");
  const std::string orders = "Store,Qty\nBakery,20\nGrocer,25\nHotel,30\n";
  expect_open({{"demand.csv", ""}, {"Orders 2025.csv", orders}, {"Orders 2026.csv", orders}}, "demand,,?,,",
              "'Orders 2026.csv'");
}

TEST_F(Drafts, TakeNoPostcodesForZipCodesByTheirHeaderAlone) {
  lay({{"customers.csv", "Store,ZIP\nBakery,80331\nGrocer,10115\nHotel,20095\n"}});
  EXPECT_THAT(draft_mapping(at("net"), {}), AllOf(HasSubstr("customers,postcode,ZIP"), Not(HasSubstr("US"))));
}

using Todays = ShopTables;

TEST_F(Todays, RowsAreSummedIntoShares) {
  EXPECT_THAT(read({{"today.csv",
                     "customer,dc,quantity\nBakery,North,4\nBakery,South,2\nBakery,North,3\nBakery,North,-1\nGrocer,"
                     "North,9\nHotel,South,1\n"}})
                  .today,
              testing::ElementsAre(Assignment{0, 0, 0.75}, Assignment{0, 1, 0.25}, Assignment{1, 0}, Assignment{2, 1}));
  EXPECT_THAT(read({{"today.csv", "customer,dc,share\nBakery,North,60%\nGrocer,North,\n"}}).today,
              testing::ElementsAre(Assignment{0, 0, 0.6}, Assignment{1, 0}));
  EXPECT_THAT(read({{"demand.csv", "customer,a,b,c\nBakery,1,2,7\nGrocer,,,\nHotel,,,\n"},
                    {"customer_lanes.csv", "dc,customer,unit_cost\nNorth,Bakery,1\n"},
                    {"today.csv", "customer,product,dc,quantity\nBakery,a,North,1\nBakery,b,South,3\n"}})
                  .today,
              testing::ElementsAre(Assignment{0, 0, 1, 0}, Assignment{0, 1, 1, 1}, Assignment{0, 0, 0.25, 2},
                                   Assignment{0, 1, 0.75, 2}));
}

TEST_F(Todays, FaultsAreNamedAndAnOlderFileOfThatNameIsPassedOver) {
  EXPECT_THAT(fault({{"today.csv", "customer,dc\nBakery,East\n"}}), HasSubstr("row 2, column dc: unknown DC 'East'"));
  EXPECT_THAT(fault({{"today.csv", "customer,dc\nBakery,North\nBakery,South\n"}}),
              HasSubstr("needs a quantity or a share"));
  EXPECT_THAT(fault({{"today.csv", "customer,dc,share\nBakery,North,0.7\nBakery,South,0.7\n"}}),
              HasSubstr("add up to 1.4"));
  EXPECT_THAT(warnings_of({{"today.csv", "task,done\ncall,no\n"}}), HasSubstr("today.csv: is ignored"));
}

}  // namespace
}  // namespace echelon::test
