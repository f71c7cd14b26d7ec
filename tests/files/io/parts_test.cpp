#include <string>

#include "files/io/mps_file.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/number_stream.hpp"
#include "files/io/site_placer.hpp"
#include "files/places/place_list.hpp"
#include "files/shop_tables.hpp"

namespace echelon::test {
namespace {

using FileParts = ShopTables;

TEST_F(FileParts, ANumberStreamNamesTheLineAndColumnOfAFault) {
  put("numbers.txt", "2 1.5e2\r\n  -4 x7\n");
  const std::unique_ptr<ByteSource> bytes = open_bytes(at("numbers.txt"));
  const std::string name = "numbers";
  NumberStream in(*bytes, name, options_);
  EXPECT_EQ(in.next_count("the number of DCs"), 2);
  EXPECT_EQ(in.next({"a cost"}), 150);
  EXPECT_EQ(in.next({"x"}, NumberStream::Kind::kCoordinate), -4);
  EXPECT_EQ(input_error([&] {
              in.next({"the demand of customer {}", 2});
            }),
            "numbers, line 2, column 6: the demand of customer 3 is 'x7', which is not a number");
  EXPECT_THAT(input_error([&] { in.next({"a cost"}); }), HasSubstr("the file ends before a cost"));
}

TEST_F(FileParts, AnMpsFileTagsPeriodsAndMarksWholeColumns) {
  StagedFiles out;
  out.open(at("model.mps"));
  MpsFile mps(out);
  mps.enter_period(1, 0.5);
  mps.row('L', mps_name("load", 0, kAbsent), 40);
  mps.begin_columns();
  mps.begin_column("open", 10, true);
  mps.entry("load_1", -3);
  mps.entry("nothing", 0);
  mps.entry_in(0, "change", 1);
  mps.bound_column(DcStatus::kOpen);
  mps.finish();
  out.commit();
  EXPECT_EQ(
      text("model.mps"),
      " L load_1_t2\nCOLUMNS\n M1 'MARKER' 'INTORG'\n open_t2 cost 5\n open_t2 load_1_t2 -3\n open_t2 change_t1 1\n"
      " M2 'MARKER' 'INTEND'\nRHS\n rhs load_1_t2 40\nBOUNDS\n FX bound open_t2 1\nENDATA\n");
}

TEST_F(FileParts, APlaceListFindsAreasByCodeAndByAnySpelling) {
  put("codes.txt",
      "DE\t66386\tSt. Ingbert\tSaarland\tSL\t\t\t\t\t49.28\t7.12\t4\nDE\t00000\tNowhere\t\t\t\t\t\t\t\t\t\n");
  const PlaceList list = PlaceList::of_files({at("codes.txt")});
  ASSERT_EQ(count(list.places()), 1) << "a code without a place is left out";
  EXPECT_EQ(list.places()[0].location.latitude, 49.28);
  EXPECT_EQ(count(list.codes_beginning("DE", "66386")), 1);
  EXPECT_EQ(count(list.named(place_key("SANKT INGBERT"))), 1);
  put("commas.txt", "DE,66386\n");
  EXPECT_THAT(input_error([&] { PlaceList::of_files({at("commas.txt")}); }), HasSubstr("row 1: is no row of GeoNames"));
}

TEST_F(FileParts, AReadingListsSitesOnceAndASitePlacerPrefersCoordinates) {
  lay({{"dcs.csv",
        "dc,latitude,longitude,city\nGiven,10,20,\"Lyon, France\"\nFound,,,\"Lyon, "
        "France\"\nLost,,,Xqzzyville\nGiven,1,2,\n"}});
  TableSet set("net", list_sheets(at("net"), options_), network_schemas(), options_, true);
  Reading in(set);
  in.tables.try_emplace("dcs", set, "dcs");
  SitePlacer placer(in, true);
  in.read_list("dcs", in.dcs, in.net.dcs, [&](Table& table, Dc& dc) { dc.location = placer.locate(table, in.dcs); });
  placer.look_up_addresses();
  ASSERT_EQ(count(in.net.dcs), 3);
  EXPECT_EQ(in.net.dcs[0].location.value().latitude, 10);
  EXPECT_NEAR(in.net.dcs[1].location.value().latitude, 45.75, 0.1);
  EXPECT_FALSE(in.net.dcs[2].location);
  EXPECT_THAT(input_error([&] { set.faults().throw_if_any(); }), HasSubstr("'Given' is a duplicate of row 2"));
  placer.report_rest();
  EXPECT_THAT(warnings_, AllOf(HasSubstr("row 4"), HasSubstr("left off the map")));
}

}  // namespace
}  // namespace echelon::test
