#include <boost/algorithm/string/replace.hpp>
#include <map>

#include "app/study/scenario_table.hpp"
#include "cli/program.hpp"
#include "files/io/network_writer.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

using testing::IsEmpty;

/// A piece of a table's text, and what the user would type in its place. With no piece, it is added.
struct ByHand {
  std::string table, before, after;
};

class TableEdits : public Program {
 protected:
  void SetUp() override {
    tables_ = {
        {"dcs",
         "dc,fixed_cost,capacity,latitude,longitude,country,group\n"
         "Lodz,100,500,51.8,19.5,PL,East\nLyon,120,,45.8,4.8,FR,West\nBrno,,,49.2,16.6,CZ,East\n"},
        {"dc_sizes", "dc,size,fixed_cost,capacity\nBrno,small,50,100\nBrno,large,90,400\n"},
        {"customers", "customer,latitude,longitude,country\nTotal,52.2,21,PL\nNice,43.7,7.3,FR\nKrakow,50.1,19.9,PL\n"},
        {"demand", "customer,product,quantity,period\nTotal,Tea,10,\nNice,Tea,20,\nNice,Jam,40,\nKrakow,Jam,80,\n"},
        {"customer_lanes",
         "dc,customer,distance\nLodz,Total,130\nLodz,Krakow,260\nLyon,Nice,470\nBrno,Nice,1200\nBrno,Krakow,340\n"},
        {"rates", "leg,mode,cost_per_km,km_per_day\ncustomer,road,0.01,500\ncustomer,air,0.04,4000\n"},
        {"periods", "period,demand_factor\n2028,1\n2029,1.5\n2030,2\n"},
        {"service_levels", "distance,share\n500,0.5\n"},
        {"settings", "setting,value\nsourcing,single\n"},
        {"mapping", "table,column,source,scale,value\ndemand,keep,,,Total\ncustomers,keep,,,Total\n"}};
  }

  Network network_of(const std::string& folder, const std::vector<ByHand>& changes) {
    std::map<std::string, std::string> tables = tables_;
    for (const auto& [table, before, after] : changes) {
      EXPECT_THAT(tables[table], HasSubstr(before));
      before.empty() ? void(tables[table] += after) : boost::replace_first(tables[table], before, after);
    }
    fs::remove_all(at(folder));
    fs::create_directories(at(folder));
    for (const auto& [name, text] : tables) put(fs::path(folder) / (name + ".csv"), text);
    return read_network(at(folder));
  }

  Network edited(const Network& base, const std::string& rows) {
    put("edits.csv", "scenario,edit,table,column,where,value,period,item\n" +
                         boost::replace_all_copy("s," + rows, "\n", "\ns,") + "\n");
    return read_scenarios(base, at("edits.csv"), {}).at(1).applied_to(base);
  }

  void expect_as_by_hand(const std::string& rows, const std::vector<ByHand>& changes) {
    SCOPED_TRACE(rows);
    const Network base = network_of("base", {});
    const Fingerprint wanted = fingerprint(network_of("by-hand", changes));
    EXPECT_THAT(changed_tables(fingerprint(edited(base, rows)), wanted), IsEmpty());
    EXPECT_THAT(changed_tables(fingerprint(base), wanted), Not(IsEmpty()));
  }

  std::string refusal_of(const std::string& rows) {
    try {
      edited(network_of("base", {}), rows);
    } catch (const InputError& error) {
      return error.what();
    }
    return "it was accepted";
  }

  std::map<std::string, std::string> tables_;
};

TEST_F(TableEdits, ChangeTheCellsThatTheConditionsPick) {
  expect_as_by_hand("scale,demand,quantity,country=Poland; product=Tea,+50%", {{"demand", "Tea,10", "Tea,15"}});
  expect_as_by_hand("add,demand,quantity,customer=Nice; customer=Krakow; quantity>=40,-5",
                    {{"demand", "Jam,40", "Jam,35"}, {"demand", "Jam,80", "Jam,75"}});
  expect_as_by_hand("set,dcs,capacity,dc=Lyon,70", {{"dcs", "120,,", "120,70,"}});
  expect_as_by_hand("set,dcs,capacity,capacity<600,unlimited", {{"dcs", "100,500", "100,"}});
  expect_as_by_hand("set,dcs,group,country!=PL; group=East,West", {{"dcs", "CZ,East", "CZ,West"}});
  expect_as_by_hand("scale,customer_lanes,distance,group=East; customer.country=FR,0.5",
                    {{"customer_lanes", "1200", "600"}});
  expect_as_by_hand("scale,periods,weight,period=2030,3",
                    {{"periods", tables_["periods"], "period,demand_factor,weight\n2028,1,\n2029,1.5,\n2030,2,3\n"}});
}

TEST_F(TableEdits, ReachWhatFollowsFromTheCells) {
  expect_as_by_hand("scale,rates,cost_per_km,mode=air,2", {{"rates", "0.04", "0.08"}});
  expect_as_by_hand("remove,rates,,mode=air", {{"rates", "customer,air,0.04,4000\n", ""}});
  expect_as_by_hand(
      "scale,dcs,fixed_cost,group=East,2",
      {{"dcs", "Lodz,100", "Lodz,200"}, {"dc_sizes", "small,50", "small,100"}, {"dc_sizes", "large,90", "large,180"}});
  const Network discounted = edited(network_of("base", {}), "set,settings,discount_rate,,10%");
  EXPECT_FALSE(discounted.periods[1].states_discount) << "or the rate would discount nothing";
}

TEST_F(TableEdits, LeaveTheOwnFiguresOfARoadToIt) {
  tables_["customer_lanes"] =
      "dc,customer,distance,mode,min_charge\nLodz,Total,130,road,5\nLodz,Total,130,air,5\n"
      "Lodz,Krakow,260,,\nLyon,Nice,470,,\n";
  expect_as_by_hand("scale_freight,,,,2,,air", {{"rates", "0.04", "0.08"}, {"customer_lanes", "air,5", "air,10"}});
}

TEST_F(TableEdits, NameASettingEitherWayAndInTheUsersUnits) {
  tables_["settings"] += "distance_unit,mi\n";
  for (const char* row : {"set,settings,max_mean_distance,,300", "set,settings,value,setting=max_mean_distance,300",
                          "max_mean_distance,,,,300"})
    expect_as_by_hand(row, {{"settings", "", "max_mean_distance,300\n"}});
  expect_as_by_hand("set,service_levels,distance,distance=500,400", {{"service_levels", "500", "400"}});
  expect_as_by_hand("set,rates,miles_per_day,mode=road,250", {{"rates", "0.01,500", "0.01,402.336"}});
}

TEST_F(TableEdits, AppendAndRemoveSitesWithAllTheirRows) {
  put("dc.csv", "DC;Fixed cost;Latitude;Longitude\nGraz;1.234,5;47,1;15,4\n");
  put("roads.csv", "dc,customer,distance\nGraz,Nice,900\n");
  expect_as_by_hand("append,dcs,,,dc.csv\nappend,customer_lanes,,,roads.csv\nscale_fixed_cost,,,,2,,Graz",
                    {{"dcs", "", "Graz,2469,,47.1,15.4,,\n"}, {"customer_lanes", "", "Graz,Nice,900\n"}});
  expect_as_by_hand("remove,dcs,,country=CZ", {{"dcs", "Brno,,,49.2,16.6,CZ,East\n", ""},
                                               {"dc_sizes", "Brno,small,50,100\nBrno,large,90,400\n", ""},
                                               {"customer_lanes", "Brno,Nice,1200\nBrno,Krakow,340\n", ""}});
}

TEST_F(TableEdits, HoldOnlyInTheirPeriods) {
  expect_as_by_hand("scale,demand,quantity,country=PL; product=Jam,2,2029..",
                    {{"demand", "", "Krakow,Jam,240,2029\nKrakow,Jam,320,2030\n"}});
  expect_as_by_hand("scale,demand,quantity,,2,2029", {{"periods", "1.5", "3"}});
  expect_as_by_hand("remove,demand,,customer=Total,,2028", {{"demand", "", "Total,Tea,0,2028\n"}});
  expect_as_by_hand("set,service_levels,share,,90%,2030",
                    {{"service_levels", tables_["service_levels"],
                      "distance,share,period\n500,0.5,2028\n500,0.5,2029\n500,0.9,2030\n"}});
  const std::string header = "dc,period,status,capacity\n";
  expect_as_by_hand("set,dcs,status,dc=Lyon,closed,2028", {{"dc_periods", "", header + "Lyon,2028,closed,\n"}});
  expect_as_by_hand("scale,dcs,capacity,dc=Lodz,0.5,2029", {{"dc_periods", "", header + "Lodz,2029,,250\n"}});
  expect_as_by_hand(
      "add,dcs,capacity,dc=Lodz,100,2029..2030",
      {{"dcs", "100,500", "100,600"}, {"dc_periods", "", header + "Lodz,2029,,600\nLodz,2030,,600\nLodz,2028,,500\n"}});
  const ByHand dearer{"periods", tables_["periods"],
                      "period,demand_factor,freight_factor\n2028,1,\n2029,1.5,\n2030,2,1.25\n"};
  expect_as_by_hand("scale,rates,cost_per_km,,1.25,2030", {dearer});
  expect_as_by_hand("scale_freight,,,,1.25,2030", {dearer});
}

TEST_F(TableEdits, AreRefusedWithTheCellAndTheCause) {
  for (const auto& [rows, words] : std::vector<std::pair<std::string, std::string>>{
           {"scale,demand,quantity,product=Tee,2",
            "row 2, column where: 'product=Tee' matches no row of demand; did you mean 'Tea'?"},
           {"scale,demand,quantity,country=DE,2", "column where: 'country=DE' matches no row"},
           {"scale,demand,quantity,customer=Total; product=Jam,2",
            "no row of demand meets all the conditions together"},
           {"scale,demand,quantity,group=East,2", "the demand table has no column 'group'"},
           {"scale,demand,quantity,Poland,2", "column where: 'Poland' is not a condition"},
           {"scale,demand,quantity,quantity>1.000,2", "write a plain number"},
           {"scale,demands,quantity,,2", "column table: there is no table 'demands'; did you mean 'demand'?"},
           {"scale,dcs,capacty,,2", "column column: the dcs table has no column 'capacty'; did you mean 'capacity'?"},
           {"scale,dcs,status,,2", "holds no numbers"},
           {"scale,plants,capacity,,2", "the network has no rows in plants"},
           {"scale,customer_lanes,unit_cost,,2", "have no unit_cost of their own"},
           {"add,dcs,fixed_cost,,10%", "made by the edit scale"},
           {"add,dcs,fixed_cost,dc=Lyon,-500",
            "scenario 's': the edited table dcs, row 3, column fixed_cost: '-380' is negative"},
           {"set,dcs,status,dc=Lyon,shut", "the edited table dcs, row 3, column status"},
           {"scale,rates,cost_per_km,mode=air,2,2029",
            "column period: cost_per_km of rates holds in all periods alike"},
           {"remove,dcs,,dc=Lyon,,2029", "the dcs table holds in all periods alike"},
           {"append,dcs,,,absent.csv", "column value: there is no file"},
           {"scale_demand,demand,,,2", "column table: this edit takes nothing here"}})
    EXPECT_THAT(refusal_of(rows), HasSubstr(words));
}

TEST_F(TableEdits, LeaveAllElseOfAnyNetworkAsItIs) {
  for (int seed = 0; seed < seeds_to_try(3) * kKindsOfNetwork; ++seed) {
    fs::remove_all(at("net"));
    write_network(network_of_any_kind(seed), at("net"));
    const Network base = read_network(at("net"));
    Network retitled = edited(base, "set,settings,title,,Other");
    EXPECT_EQ(retitled.title, "Other");
    EXPECT_THAT(changed_tables(fingerprint(retitled), fingerprint(base)), IsEmpty()) << seed;
  }
}

TEST_F(TableEdits, AreComparedByNameWhereTheSitesDiffer) {
  tables_.erase("periods");
  tables_.erase("service_levels");
  tables_["demand"] = "customer,product,quantity\nTotal,Tea,10\nNice,Tea,20\nKrakow,Jam,80\n";
  network_of("net", {});
  put("dc.csv", "dc,fixed_cost,latitude,longitude\nGraz,1,47.1,15.4\n");
  put("roads.csv", "dc,customer,distance\nGraz,Nice,1\nGraz,Total,1\nGraz,Krakow,1\n");
  put("edits.csv",
      "scenario,edit,table,column,where,value\nswap,remove,dcs,,dc=Lodz,\nswap,append,dcs,,,dc.csv\n"
      "swap,append,customer_lanes,,,roads.csv\nmore,scale,demand,quantity,country=PL,+10%\n");
  ok({"scenarios", "net", "edits.csv", "--out", "out", "--time-limit", "100"});
  const Json swap = rows("out/comparison.csv")[1];
  EXPECT_NEAR(std::stod(swap["cost"].get<std::string>()), 1 + 110 * 0.01, 1e-9);
  EXPECT_EQ(swap["opens"], "Graz");
  EXPECT_EQ(swap["closes"], "Lodz; Lyon");
  EXPECT_THAT(text("out/comparison.html"),
              AllOf(HasSubstr("Graz is added to the DCs"), HasSubstr("Demand rises by 10% where country is PL")));
}

}  // namespace
}  // namespace echelon::test
