#include "apps/table/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/apps/cli/scratch.hpp"

namespace test {

using namespace std::string_literals;

class Table : public Scratch {
 protected:
  std::vector<double> column(const std::string& text, const std::string& name = "",
                             char decimal = 0) {
    return cli::read_table(
               write("in", text),
               {.columns = name.empty() ? std::vector<std::string>{} : std::vector{name},
                .decimal = decimal},
               notes)
        .front();
  }

  std::ostringstream notes;
};

TEST_F(Table, ReadsFilesAsPeopleSaveThem) {
  const std::pair<std::string, const char*> files[] = {
      {"1.5\n-2\n0.003\n", ""},
      {"\xEF\xBB\xBF"
       "1.5\r\n-2\r\n0.003",
       ""},
      {"1.5\r-2\r0.003\r", ""},
      {"\xFF\xFE"
       "1\0.\0"
       "5\0\n\0-\0"
       "2\0\n\0"
       "3\0e\0-\0"
       "3\0"s,
       ""},
      {"  +0.15D+01\n -0.2d1\n  3.0D-3 ! small\n", ""},
      {"Run 3, second try\n\n# a comment\nu\n1.5\n\n-2\n% another\n0.003\n\n", ""},
      {"\"1.5\"\n\"-2\"\n\"0.003\"\n", ""},
      {"u\n1,5\n-2\n0,003\n", ""},
      {"1.5,\n-2,\n0.003,\n", ""},
      {"x,u\n0,1.5\n1,-2\n2,0.003\n", "u"},
      {"Results 2024,,\n,,\nx,u,\n0,1.5,\n,,\n1,-2,\n2,0.003,\n", "u"},
      {"x;u\nm;kg\n0,1;1,5\n0,2;-2\n0,3;0,003\n", "u"},
      {"x\tmean value\n0,1\t1,5\n0,2\t-2\n0,3\t0,003\n", "mean value"},
      {"# x u\n  0.1   1.5\n  0.2    -2\n  0.3 0.003\n", "u"},
      {"0,1 1,5\n0,2 -2,0\n0,3 0,003\n", "2"},
      {"0,\t1.5\n1,\t-2\n2,\t0.003\n", "2"},
      {"\"site\",\"u, mean\"\n\"a, \"\"b\"\"\",\"1,5\"\n\"two\nlines\",-2\nc 1,\"0,003\"\n",
       "u, mean"},
      {"Report\n\"\"\nu\n1.5\n-2\n0.003\n", ""},
      {"X,U\n0,1.5\n1,-2\n2,0.003\n", "u"},
      {",u\n0,1.5\n1,-2\n2,0.003\n", "u"},
      {"x,u,note\n0,1.5,first\n1,-2,\n2,0.003,\n", "u"},
      {"x,u,v\n0,1.5,\n1,-2,1\n2,0.003,2\n", "u"},
  };
  for (const auto& [text, name] : files) {
    SCOPED_TRACE(text);
    EXPECT_EQ(column(text, name), (std::vector{1.5, -2.0, 0.003}));
  }
  EXPECT_EQ(column("1.0-100\n1e-999\n"), (std::vector{1e-100, 0.0}));
}

TEST_F(Table, ReadsHeadersWithNumbersAndOddFields) {
  const std::pair<const char*, const char*> files[] = {
      {",0\n0,5.5\n1,6.5\n2,7.5", "0"},
      {",0\n0,5.5\n1,6.5\n2,7.5", "2"},
      {"cell,x=-0.25,x=0\n0,1,5.5\n1,1,6.5\n2,1,7.5", "x=0"},
      {"x,PM2.5\n0,5.5\n1,6.5\n2,7.5", "2"},
      {"x,u,u.1\n0,1,5.5\n1,1,6.5\n2,1,7.5", "u.1"},
      {"x,2020,2021\n0,1,5.5\n1,1,6.5\n2,1,7.5", "3"},
      {"x,0.25,0.75\n0,1,5.5\n1,1,6.5\n2,1,7.5", "0.75"},
      {"# x u\n0.5,5.5\n1.5,6.5\n2.5,7.5", "u"},
      {"\"x\" \"u\"\n\"1\" 0.1 5.5\n\"2\" 0.2 6.5\n\"3\" 0.3 7.5", "3"},
      {"x,y,u\nm,-,kg/m3\n0,1,5.5\n1,1,6.5\n2,1,7.5\n,,\n,,\nEND_DATA", "u"},
      {"u\n5.5\n6.5\n7.5\nEND_DATA", "u"},
      {"x,u\n-,-\n1,5.5\n2,6.5\n3,7.5", "u"},
      {"x,u\n,\n1,5.5\n2,6.5\n3,7.5\n,", "u"},
      {"0\t0 0 5.5\t1.5 0 0\t2.5e-3\n1\t0 0 6.5\t1.5 0 0\t1\n2\t0 0 7.5\t1.5 0 0\t1", "4"},
      {"run #a,5.5\nrun #b,6.5\nrun #c,7.5", "2"},
      {"x,\"the \"\"u\"\" value\"\n0,5.5\n1,6.5\n2,7.5", "the \"u\" value"},
      {"#####\n# a banner\n#####\n5.5\n6.5\n7.5\n#####\n# the end", ""},
  };
  for (const auto& [text, name] : files) {
    SCOPED_TRACE(text);
    EXPECT_EQ(column(text, name), (std::vector{5.5, 6.5, 7.5}));
  }
}

TEST_F(Table, AsksForAFlagWhereInDoubtAndObeysIt) {
  const std::tuple<const char*, const char*, cli::TableRequest> files[] = {
      {"0,1\n0.1,5.5\n0.2,6.5\n0.3,7.5", "--header", {.columns = {"2"}, .header = true}},
      {"3\n5.5\n6.5\n7.5", "--header", {.header = true}},
      {"200   mx\n0.0 xlow\n\n0.1 5.5\n0.2 6.5\n0.3 7.5", "--skip", {.columns = {"2"}, .skip = 2}},
      {"3\n1 5.5\n2 6.5\n3 7.5", "--skip", {.columns = {"2"}, .skip = 1}},
      {"x,u\n1,5.5\n2,6.5\n3,7.5\nTotal,19.5\nMean,6.5", "--until", {.columns = {"u"}, .until = 4}},
      {"day,u\n2024-01-01,5.5\n2024-01-02,6.5\n2024-01-03,7.5\nGrand Total,19.5",
       "--until",
       {.columns = {"u"}, .until = 4}},
      {"x\t\tu\tv\n0.1\t5.5\t7\n0.2\t6.5\t8\n0.3\t7.5\t9",
       "--separator",
       {.columns = {"u"}, .separator = ' '}},
  };
  for (const auto& [text, flag, request] : files) {
    const std::string file = write("in", text);
    EXPECT_TRUE(refuses<std::runtime_error>(
        [&, &request = request] { cli::read_table(file, {.columns = request.columns}, notes); },
        flag))
        << text;
    EXPECT_EQ(cli::read_table(file, request, notes)[0], (std::vector{5.5, 6.5, 7.5}));
  }
  EXPECT_EQ(cli::read_table(write("in", "2\n5.5\n6.5"), {.header = false}, notes)[0].size(), 3);
  EXPECT_EQ(
      cli::read_table(write("in", "a;b 1\nc;d 2"), {.columns = {"2"}, .separator = ' '}, notes)[0],
      (std::vector{1.0, 2.0}));
  const auto masked =
      cli::read_table(write("in", "20.5\n-9.990e-29\nnan\n21"), {.missing = "-9.99e-29"}, notes)[0];
  EXPECT_TRUE(masked[0] == 20.5 && std::isnan(masked[1]) && std::isnan(masked[2]) &&
              masked[3] == 21);
  EXPECT_TRUE(refuses<std::runtime_error>(
      [&] { cli::read_table(write("in", "u\n\n2\n3\n\n4"), {.missing = "nan"}, notes); },
      "line 2: an empty line could be an absent cell"));
}

TEST_F(Table, AsksWhetherARowOfNumbersIsAHeader) {
  const std::pair<const char*, const char*> files[] = {
      {"site,2020,2021\na,5.5,2.5\nb,6.5,4.5", "2"},
      {"site,2020,2021\na,5.5,2\nb,6.5,4", "2"},
      {"site,850\na,5.5\nb,6.5", "2"},
      {"2020;2021;site\n5,5;1;a\n6,5;2;b", "1"},
      {"site 0.25 0.5 0.75\na 5.5 1 9\nb 6.5 2 3", "2"},
      {"date,2.5,10\n2024-01-01,5.5,1\n2024-01-02,6.5,2", "2"},
      {",0.1,0.7\na,5.5,1\nb,6.5,2", "2"},
      {"2020,2021\n5.5,1.5\n6.5,2.5", "1"},
  };
  for (const auto& [text, name] : files) {
    SCOPED_TRACE(text);
    const auto read = [&, name = name](const std::string& content, cli::TableRequest request) {
      request.columns = {name};
      return cli::read_table(write("in", content), request, notes)[0];
    };
    const std::string plain = text, titled = "Yield\n\n" + plain;
    EXPECT_TRUE(refuses<std::runtime_error>([&] { read(plain, {}); }, "--no-header or --header"));
    EXPECT_EQ(read(plain, {.header = true}), (std::vector{5.5, 6.5}));
    EXPECT_EQ(read(plain, {.header = false}).size(), 3);
    EXPECT_TRUE(refuses<std::runtime_error>([&] { read(titled, {.header = true}); }, "--skip"));
    EXPECT_EQ(read(titled, {.skip = 2, .header = true}), (std::vector{5.5, 6.5}));
  }
  EXPECT_TRUE(refuses<std::runtime_error>(
      [&] { column("Yield,,\nsite,2020,2021\na,5.5,2.5\nb,6.5,4.5", "2"); }, "line 2"));
  EXPECT_TRUE(refuses<std::runtime_error>(
      [&] {
        cli::read_table(write("in", "Yield,,\nsite,2020,2021\na,5.5,2.5\nb,6.5,4.5"),
                        {.columns = {"2"}, .header = true}, notes);
      },
      "--skip 1"));
  // A first row that is like the others is a row.
  EXPECT_EQ(column("a,1,2\nb,3,4\nc,5,6", "2"), (std::vector{1.0, 3.0, 5.0}));
  EXPECT_EQ(column("a,2020\nb,2021", "2"), (std::vector{2020.0, 2021.0}));
  EXPECT_EQ(column("2024-01-01,0\n2024-01-02,0.5", "2"), (std::vector{0.0, 0.5}));
  EXPECT_EQ(column("0,0\n0.5,0.25", "2"), (std::vector{0.0, 0.25}));
}

TEST_F(Table, FindsATotalsLabelInAnyColumnAndRow) {
  const std::vector rows{1.0, 2.0, 3.0};
  for (const char* text :
       {"v,z\n1,a\n2,b\n3,c\n6,Total", "v,z\n1,10\n2,20\n3,30\n6,Summe",
        "k,z,v\nx,a,1\ny,b,2\nz,c,3\n,Grand total:,6\n,Mean,2", "v,z\n1,\n2,\n3,\n6,SUM"}) {
    SCOPED_TRACE(text);
    EXPECT_TRUE(refuses<std::runtime_error>([&] { column(text, "v"); }, "line 5: this row"));
    EXPECT_EQ(cli::read_table(write("in", text), {.columns = {"v"}, .until = 4}, notes)[0], rows);
  }
  for (const char* text : {"z,v\nTotal,6\na,1\nb,2\nc,3", "v,z\n1,a\n2,b\n3,Subtotal\n3,c"})
    EXPECT_TRUE(refuses<std::runtime_error>([&] { column(text, "v"); }, "--until")) << text;
  for (const char* text :
       {"v,z\n1,mean\n2,mean\n3,mean", "v,z\n1,10\n2,20\n3,", "v,z\n1,10\n2,20\n3,NA",
        "v,z\n1,3rd floor\n2,attic\n3,cellar", "z,v\niron,1\ntotal nitrogen,2\nzinc,3"})
    EXPECT_EQ(column(text, "v"), rows) << text;
}

TEST_F(Table, KeepsAnAbsentCellInAnyRow) {
  const std::tuple<const char*, const char*, const char*, const char*> files[] = {
      {"site,v\na,land\nb,2\nc,3", "v", "land", "nan 2 3"},
      {"site,v\n-,kg\na,land\nb,land\nc,3\nd,land", "v", "land", "nan nan 3 nan"},
      {"site,v\ns1,1\ns2,land\ns3,land", "v", "land", "1 nan nan"},
      {"site,v\na,land\nb,land", "v", "land", "nan nan"},
      {"site,v,w\na,1,land\nb,2,5\nc,3,6", "v", "land", "1 2 3"},
      {"kind,v\nsea,1\nsea,2\nland,land", "v", "land", "1 2 nan"},
      {"a,land\nb,2\nc,3", "2", "land", "nan 2 3"},
      {"land,7\n2,8\n3,9", "2", "land", "7 8 9"},
      {"land\n2\n3", "1", "land", "nan 2 3"},
      {"v\nno data\n2\n3\nno data", "v", "no data", "nan 2 3 nan"},
  };
  const auto read = [&](const char* text, const char* name, const char* mark) {
    return cli::read_table(write("in", text), {.columns = {name}, .missing = mark}, notes)[0];
  };
  for (const auto& [text, name, mark, values] : files)
    EXPECT_EQ(fmt::format("{}", fmt::join(read(text, name, mark), " ")), values) << text;
  for (const char* text :
       {"site,v\na,Land\nb,2", "site,v\na,2\nb,Land", "site,v,w\na,land,oops\nb,2,3"})
    EXPECT_TRUE(refuses<std::runtime_error>([&] { read(text, "v", "land"); }, "line")) << text;
}

TEST_F(Table, TellsUnitsFromARowWithAWord) {
  for (const auto& [text, name] : {std::pair{"site,v\na,land\nb,2\nc,3", "v"},
                                   {"day,v\n2024-01-01,n.d.\n2024-01-02,2\n2024-01-03,3", "2"}}) {
    EXPECT_TRUE(refuses<std::runtime_error>([&, text = text, name = name] { column(text, name); },
                                            "give --missing"))
        << text;
  }
  for (const char* text :
       {"site,v\n,kg\nb,2\nc,3", "site,v\n[name],[kg]\nb,2\nc,3", "site,v\n#name,kg\nb,2\nc,3",
        "day,v\nUTC,kg\n2024-01-02,2\n2024-01-03,3", "Yield, by site\nsite,v\nb,2\nc,3"}) {
    for (const char* name : {"v", "2"})
      EXPECT_EQ(column(text, name), (std::vector{2.0, 3.0})) << text;
  }
}

TEST_F(Table, NamesWhatItSkips) {
  column("A title\nu\n1\n\n\n2\n# 2.5\n3\n\n");
  for (const char* words : {"line 1 for a title or header: \"A title\"", "line 2 for",
                            "line 4 for the start of a gap", "line 7 for a comment: \"2.5\""}) {
    EXPECT_NE(notes.str().find(words), std::string::npos) << notes.str();
  }
}

TEST_F(Table, RefusesWithTheLineAndTheCause) {
  const std::tuple<std::string, const char*, const char*> files[] = {
      {"", "", "holds no numbers"},
      {"u\n", "", "line 1: \"u\" is not a row of numbers"},
      {"1,2.5\n3,4.5\n", "", "line 1: there are 2 columns"},
      {"1,5\n2,5\n", "", "--decimal comma"},
      {"1,5\n2,5\n", "1", "--decimal comma"},
      {"u\n1,500\n2,250\n", "", "line 2: the comma could be a decimal mark or group thousands"},
      {"x;u\n1;1,5\n2;2.5\n", "u", "line 3: \"2.5\" has a point"},
      {"x,u\n0,1.5\n1,\n2,3\n", "u", "line 3: the value in column 2 is missing"},
      {"x,u\n0,\n1,1.5\n2,3\n", "u", "line 2: the value in column 2 is missing"},
      {"x,u\n0,oops\n1,1.5\n2,3\n", "u", "line 2"},
      {"0\t1\t2\n0\t\t2\n0\t1\t2\n", "2", "line 2: the value in column 2 is missing"},
      {"0 1 2\n0 2\n0 1 2\n0 1 2\n0 1 2\n", "2", "line 2: \"0 2\" has 2 fields"},
      {"1\n2\nthree\n4\n", "", "line 3: \"three\" is not a row of numbers"},
      {"1\n2\n3\nTotal 6\n", "", "line 4"},
      {"1\n#N/A\n3\n", "", "line 2"},
      {"1.5 kg\n2\n3\n", "", "line 1"},
      {"u\nabout 1.5\n2\n3\n", "", "line 2"},
      {"u\n\"\"\n2\n3\n", "", "line 2: the value in column 1 is missing"},
      {"0,1.5,first\n1,2.5\n2,3.5\n", "2", "line 1"},
      {"1\n\"\"\n3\n", "", "line 2"},
      {"nan\n2\n3\n", "", "line 1"},
      {"1\n-inf\n3\n", "", "line 2"},
      {"1\n1e999\n", "", "line 2"},
      {"1.O\n2\n3\n", "", "line 1: \"1.O\""},
      {"u\nO.5\n2\n3\n", "", "line 2"},
      {"x,u\n1,1,5\n2,2,5", "u", "line 1: the rows have more fields than the header"},
      {"x,u\n1,1,5\n2,2,5", "2", "line 1: the rows have more fields than the header"},
      {"u\n1 250\n1 300", "u", "line 1: the rows have more fields than the header"},
      {"u\n1 250\n1 300", "1", "line 1: the rows have more fields than the header"},
      {"x;u\n1,5;950\n2,5;1.250", "u", "line 3: the point could be a decimal mark or group"},
      {"x;u\n1;950\n2;1.250", "u", "line 3: the point could be a decimal mark or group"},
      {"site,u\nA,about 1.5\nB,2.5\nC,3.5", "u", "line 2"},
      {"u\n1.5\n2.5\n#N/D", "u", "line 4: \"#N/D\" is not a finite number"},
      {"\xFF\xFE"
       "1\0\n"s,
       "", "damaged UTF-16"},
      {"########\n1.5\n2.5\n", "", "line 1: a row of #"},
      {"u\n1.5\n2.5\n########\n", "", "line 4: a row of #"},
      {"u\n#ZAHL!\n1.5\n2.5\n", "", "line 2"},
      {"x,u\n2,5\n3,2.5\nTotal,7.5\n", "u", "line 4: this row is labelled"},
      {"u,u\n1,2.5\n", "u", "2 columns are named"},
      {"x,u\n1,2.5\n", "v", "no column \"v\""},
      {"x,u\n1,2.5\n", "0", "no column \"0\""},
      {"1\n\"2\n3\n", "", "line 2: a quote opens here"},
      {"1\n2\0\n"s, "", "line 2: it holds a zero byte"},
      {std::string(2 << 20, '1'), "", "line 1: it is longer than the limit"},
  };
  for (const auto& [text, name, words] : files) {
    EXPECT_TRUE(
        refuses<std::runtime_error>([&, text = text, name = name] { column(text, name); }, words))
        << text.substr(0, 80);
  }
}

TEST_F(Table, AFlagSettlesCommas) {
  EXPECT_EQ(column("1,5\n2,5\n", "", ','), (std::vector{1.5, 2.5}));
  EXPECT_EQ(column("1,5\n2,5\n", "1", '.'), (std::vector{1.0, 2.0}));
  EXPECT_EQ(column("a,b\n1,5\n2,5\n", "1"), (std::vector{1.0, 2.0}));
}

// Some spellings are ordinary, and must be read. The others may be refused, but never misread.
TEST_F(Table, IsReadRightlyOrRefusedHoweverItIsSpelled) {
  int refused = 0;
  for (unsigned seed = 0; seed < 3000; ++seed) {
    std::mt19937 random(seed);
    const auto chance = [&](unsigned one_in) { return random() % one_in == 0; };
    const auto one_of = [&](std::initializer_list<const char*> list) {
      return std::string(list.begin()[random() % list.size()]);
    };
    const std::string separator = one_of({",", ", ", ";", "\t", " ", "   "}),
                      end = one_of({"\n", "\r\n", "\r"});
    const std::string quote = chance(5) ? "\"" : "", mark = one_of({".", ".", ","});
    const std::string group =
        chance(5) ? (mark == "." ? one_of({",", " "}) : one_of({".", " "})) : "";
    const std::size_t columns = 1 + random() % 4, wanted = random() % columns;
    const bool has_totals = columns > 1 && wanted > 0 && chance(8),
               lacks_a_name = columns > 1 && wanted > 0 && chance(8);
    const auto line = [&](const auto& field, std::size_t first = 0) {
      std::string text;
      for (std::size_t c = first; c < columns; ++c)
        text.append(c > first ? separator : "").append(quote).append(field(c)).append(quote);
      return text + end;
    };
    std::string text = chance(6) ? "\xEF\xBB\xBF" : "";
    if (chance(4))
      text += one_of({"Cast report", "Run 3, second try", "# made at noon"}) + end +
              (chance(2) ? end : "");
    text += line([](std::size_t c) { return std::string(1, "xuvw"[c]); }, lacks_a_name ? 1 : 0);
    if (chance(4))
      text += line([](std::size_t c) { return std::array{"m", "-", "kg/m3", "K"}[c]; });
    std::vector<double> expected;
    for (std::size_t rows = 2 + random() % 8; expected.size() < rows;) {
      text += line([&](std::size_t c) {
        const unsigned thousands = 1 + random() % 9, units = 100 + random() % 900,
                       cents = 10 + random() % 90;
        if (c == wanted) expected.push_back((thousands * 100'000 + units * 100 + cents) / 100.0);
        return fmt::format("{}{}{}{}{}", thousands, group, units, mark, cents);
      });
      if (chance(15)) text += one_of({"", "# a remark"}) + end;
    }
    if (has_totals) text += line([](std::size_t c) { return c == 0 ? "Total" : "99"; });
    if (chance(4)) text += chance(2) ? end + end : "END_DATA" + end;

    const bool is_ordinary = group.empty() && !has_totals && !lacks_a_name &&
                             (mark == "." || separator[0] != ',' || !quote.empty());
    try {
      ASSERT_EQ(column(text, std::string(1, "xuvw"[wanted])), expected) << text;
    } catch (const std::runtime_error& error) {
      ASSERT_FALSE(is_ordinary) << text << error.what();
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

}  // namespace test
