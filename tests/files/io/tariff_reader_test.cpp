#include <gtest/gtest.h>

#include "files/small_tables.hpp"
#include "model/freight.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

/// Ana is 40 km from the DC and gets 5 shipments of 2. Bob is 90 km from it, abroad, and gets 2 of 10.
class Cards : public SmallTables {
 protected:
  Cards() {
    fs::remove(at("net/customer_lanes.csv"));
    put("net/dcs.csv", "dc,x,y,area,country\nNorth,0,0,N,DE\n");
    put("net/customers.csv", "customer,x,y,shipments,area,country\nAna,40,0,5,A,DE\nBob,90,0,2,B,Switzerland\n");
  }

  /// Of one shipment to each.
  std::vector<double> prices() {
    const Network net = read();
    const Freight freight(net, LegKind::kCustomer);
    return {2 * freight.link(0, 0).ship(kAnyItem).unit_cost, 10 * freight.link(0, 1).ship(kAnyItem).unit_cost};
  }
  void expect_prices(const std::string& card, double ana, double bob) {
    put("net/tariffs.csv", card);
    EXPECT_THAT(prices(), ElementsAre(testing::DoubleEq(ana), testing::DoubleEq(bob))) << card;
  }
};

TEST_F(Cards, ByDistanceAsCarriersSendThem) {
  for (const char* card : {"max_distance,max_weight,price\n50,2,3\n100,2,4\n50,10,6\n100,10,8\n",
                           "kg,50,100\n2,3,4\n10,6,8\n", ",to 50 km,to 100 km\nup to 2 kg,3,4\nup to 10 kg,6,8\n",
                           "Prices 2027\n\nWeight;0-50 km;51-100 km\n0 - 2,0;3,00;4,00\n2,01 - 10;6,00;8,00\n",
                           "km,2 kg,10 kg\n50,3,6\n100,4,8\n", "kg,30 mi,over 30 mi\nnot over 2,3,4\nover 2,6,8\n",
                           "kg / miles,30,60\n2,3,4\n10,6,8\n", "kg,50,100\n2,3,4\n,6,8\n",
                           "kg,50,100\nunlimited,6,8\n2,3,4\n", "kg,50,100\n<2,1,1\n<10,3,4\n10+,6,8\n",
                           "kg,50,100,#remark\n2,3,-,small\n10,n/a,8,large\nSource: the carrier\n"})
    expect_prices(card, 3, 8);
}

TEST_F(Cards, ByZoneWithAChartInAnyShape) {
  for (const char* chart :
       {"origin,destination,zone\nN,A,2\nN,B,3\n", "origin,A,B\nNorth,002,003\n", "destination,N,S\nDE,2,5\nCH,3,5\n",
        "origin,destination,Ground,Air\nDE,A,2,7\nDE,B,3,7\n"}) {
    put("net/tariff_zones.csv", chart);
    for (const char* card :
         {"mode,kg,Zone 2,Zone 3\nGround,2,3,4\nGround,10,6,8\n", "mode,max_weight,2,3\nGround,2,3,4\nGround,10,6,8\n",
          "mode,zone,2 kg,10 kg\nGround,2,3,6\nGround,3,4,8\n"})
      expect_prices(card, 3, 8);
  }
}

TEST_F(Cards, ByDestinationWhateverTheCountryIsCalled) { expect_prices("kg,Germany,CH,FR\n2,3,4,1\n10,6,8,1\n", 3, 8); }

TEST_F(Cards, WhoseFiguresFallWithTheWeightAskWhatTheyAre) {
  EXPECT_THAT(fault_with("tariffs.csv", "kg,50,100\n10,60,80\n2,150,200\n"), HasSubstr("tariffs,unit_cost,,,"));
  EXPECT_THAT(fault_with("tariffs.csv", "kg,50,100\n2,150,200\n10,60,80\n"), HasSubstr("tariffs,unit_cost,,,"));
  put("net/mapping.csv", "table,column,scale\ntariffs,unit_cost,0.01\n");
  EXPECT_THAT(prices(), ElementsAre(3, 8));
}

TEST_F(Cards, OfSeveralCarriersAreMappedOneByOne) {
  put("net/Post.csv", "kg,50,100\n2,3,4\n");
  put("net/Haulier.csv", "kg,50,100\n100,6,8\n");
  const std::string sources = "table,column,source,value\ntariffs_post,,Post,\ntariffs road,,Haulier,\n";
  EXPECT_THAT(fault_with("mapping.csv", sources + "tariffs_again,,Post,\n"),
              HasSubstr("two carriers each need a mode"));
  put("net/mapping.csv", sources + "tariffs_post,mode,,post\ntariffs road,mode,,road\n");
  EXPECT_THAT(prices(), ElementsAre(3, 8));
}

TEST_F(Cards, ServiceLevelsThatLackTheirShareAreNotIgnored) {
  put("net/tariffs.csv", "kg,50,100\n10,6,8\n");
  for (const char* levels : {"distance\n400\n", "lead_time,area\n2,A\n"})
    EXPECT_THAT(fault_with("service_levels.csv", levels), HasSubstr("share")) << levels;
}

TEST_F(Cards, FaultsNameTheirCell) {
  const auto expect_fault = [&](const char* card, const char* words) {
    EXPECT_THAT(fault_with("tariffs.csv", card), HasSubstr(words)) << card;
  };
  expect_fault("kg,50,100\n2,3,4\n10,6,ask\n", "row 3, column 3: 'ask' is not a finite number");
  expect_fault("kg,50 km,100 mi\n2,3,4\n", "row 1, column 3: '100 mi' is in another unit");
  expect_fault("kg,50,100\n1+,3,4\n5+,6,8\n", "row 3, column 1: these bands say where they begin");
  expect_fault("kg,50,100\n,3,4\n10,6,8\n", "row 2, column 1: the cell is empty; write where this band ends");
  expect_fault("kg,50,100,Minimum\n2,3,4,9\n", "'min_charge'");
  expect_fault("kg,Zone 2,Zone 3\n2,3,4\n", "the table tariff_zones");
  expect_fault("leg,cost_per_km\ncustomer,1\n", "belongs in the rates table");
  expect_fault("max_weight,price\n2,3\n10,\n", "row 3, column price: the cell is empty");
  expect_fault("destination,price\nSwitzerlandd,3\n", "row 2, column destination: no site has");
  expect_fault("price,weight_per_volume,max_weight\n1,167,2\n2,200,10\n", "row 3, column weight_per_volume");
  put("net/service_levels.csv", "share,lead_time\n0.5,2\n");
  expect_fault("max_weight,price,lead_time\n2,3,1\n10,6,\n",
               "row 3, column lead_time: not given, so the service levels");
  put("net/rates.csv", "leg,cost_per_km,km_per_day\ncustomer,1,9\n");
  expect_fault("price,lead_time\n3,1\n", "rates.csv, row 2, column leg: this leg has tariffs");
}

TEST_F(Cards, InPoundsBesideDemandInKilosAreRefused) {
  put("net/demand.csv", "customer,quantity (kg)\nAna,10\nBob,20\n");
  EXPECT_THAT(fault_with("tariffs.csv", "lb,50,100\n2,3,4\n10,6,8\n"), HasSubstr("tariffs,max_weight,"));
}

TEST_F(Cards, ByZoneNeedNoCoordinates) {
  put("net/dcs.csv", "dc,area\nNorth,N\n");
  put("net/customers.csv", "customer,area,shipments\nAna,A,5\nBob,B,2\n");
  expect_prices("destination,price\nA,3\nB,8\n", 3, 8);
  EXPECT_THAT(fault_with("tariffs.csv", "max_distance,price\n100,3\n"), HasSubstr("needs coordinates"));
}

TEST_F(Cards, PriceRoadDistancesAndAreThenWrittenAsLanes) {
  put("net/customer_distances.csv", "dc,Ana,Bob\nNorth,60,45\n");
  expect_prices("kg,50,100\n2,3,4\n10,6,8\n", 4, 6);
  write_network(read(), at("plain"));
  EXPECT_THAT(text("plain/customer_lanes.csv"), HasSubstr("North,Bob,0.6,,,,45"));
  EXPECT_FALSE(fs::exists(at("plain/tariffs.csv")));
}

TEST_F(Cards, AreasComeFromTheLongestPostcodeThatFits) {
  put("net/dcs.csv", "dc,x,y\nNorth,0,0\n");
  put("net/tariffs.csv", "price\n1\n");
  put("net/customers.csv",
      "customer,x,y,postcode,country,area\nAna,0,0,1067,DE,\nBob,0,0,D-80331,,\nCem,0,0,8001,CH,\nDan,0,0,80331,DE,"
      "Own\n"
      "Eve,0,0,sw1a 1aa,United Kingdom,\nFay,0,0,1010,AT,\n");
  put("net/areas.csv",
      "area,country,postcode\nEast,DE,01-09\nSouth,DE,8\nMunich,Germany,80xxx\nAlps,CH,\nLondon,GB,SW\n");
  std::vector<std::string> areas;
  for (const Customer& site : read().customers) areas.push_back(site.area);
  EXPECT_THAT(areas, ElementsAre("East", "Munich", "Alps", "Own", "London", ""));
  EXPECT_THAT(fault_with("areas.csv", "area,postcode\nA,01-09\nB,05\n"),
              HasSubstr("row 3, column postcode: row 2 puts"));
}

TEST_F(Cards, OrderLinesGiveTheDemandAndTheShipments) {
  fs::remove(at("net/demand.csv"));
  put("net/Lines.csv", "No,Shop,Qty\n1,Ana,1\n2,Bob,10\n1,Ana,1\n3,Ana,4\n3,Ana,-4\n4,Bob,-1\nTotal,,11\n");
  put("net/mapping.csv",
      "table,column,source,value\ndemand,,Lines,\ndemand,customer,Shop,\ndemand,quantity,Qty,\ndemand,layout,,lines\n"
      "orders,,Lines,\norders,customer,Shop,\norders,quantity,Qty,\norders,order,No,\n");
  expect_prices("kg,50,100\n2,3,4\n10,6,8\n", 3, 8);
  EXPECT_EQ(count(*read().orders), 2);
  EXPECT_THAT(warnings_, HasSubstr("1 line is left out of the shipments"));
}

TEST_F(Cards, OrdersThatCouldBeMisreadAreRefused) {
  put("net/tariffs.csv", "price\n1\n");
  EXPECT_THAT(fault_with("orders.csv", "customer,quantity,Delivery no\nAna,1,7\nAna,2,7\n"),
              HasSubstr("did you mean 'order'"));
  EXPECT_THAT(fault_with("orders.csv", "customer,quantity,order,count\nAna,1,7,2\nAna,2,7,3\n"),
              HasSubstr("row 3, column count: differs from row 2"));
}

TEST_F(Cards, TheUsualMixHoldsNoTotal) {
  put("net/tariffs.csv", "price\n1\n");
  put("net/orders.csv", "customer,quantity\n,1\n,2\n,3\n,6\n,12\n");
  EXPECT_EQ(count(*read().orders), 5);
}

TEST_F(SmallTables, AFileOfOrdersAndAColumnOfAreasChangeNothingWhereNoRuleUsesThem) {
  const Fingerprint before = fingerprint(read());
  put("net/orders.csv", "anything,quantity\nat,all\n");
  put("net/dcs.csv", "dc,fixed_cost,capacity,area\nSão Paulo,1234.5,2000,12000\n007,800,,9000\n");
  EXPECT_EQ(fingerprint(read()), before);
  EXPECT_THAT(warnings_, HasSubstr("orders.csv: is not read as orders"));
}

TEST_F(Cards, ALevelHoldsFromAPeriodOnAndPricesAreFactors) {
  put("net/tariffs.csv", "price,lead_time\n1,1\n");
  EXPECT_THAT(fault_with("periods.csv", "period,freight_factor\n2028,1\n2029,0.03\n"),
              HasSubstr("row 3, column freight_factor"));
  put("net/periods.csv", "period,freight_factor\n2028,\n2029,103%\n2030,1.06\n");
  put("net/service_levels.csv", "share,lead_time,area,period\n95%,2,CH,2029..\n");
  const Network net = read();
  EXPECT_EQ(net.periods[1].freight_factor, 1.03);
  ASSERT_EQ(count(net.service_levels), 2);
  EXPECT_EQ(net.service_levels[0].period, 1);
  EXPECT_EQ(net.places[net.service_levels[1].area], "Switzerland");
}

TEST_F(Cards, AllComesBackFromThePlainTables) {
  put("net/tariffs.csv", "mode,zone,max_weight,price,weight_per_volume\npost,2,5,3,9\n");
  put("net/tariff_zones.csv", "origin,destination,zone,lead_time\nN,A,2,1\nN,B,2,3\n");
  put("net/surcharges.csv", "destination,share,shipment_cost\nCH,18%,2\n");
  put("net/duties.csv", "origin,destination,unit_cost,item\nDE,CH,1,\nDE,CH,2,product\n");
  put("net/products.csv", "product,volume\nproduct,0.5\n");
  put("net/customers.csv", "customer,x,y,shipments,area,country\nAna,40,0,1,A,DE\nBob,90,0,,B,CH\n");
  put("net/orders.csv", "customer,product,quantity,order\n,,3,\nBob,product,1,x\nBob,,2,y\nBob,,2,x\n");
  const Network net = read();
  for (const char* copy : {"plain", "plain.xlsx"}) {
    write_network(net, at(copy));
    const Network again = read_network(at(copy));
    EXPECT_EQ(fingerprint(again), fingerprint(net)) << copy;
    EXPECT_TRUE(again.customers[0].states_shipments);
  }
}

}  // namespace
}  // namespace echelon::test
