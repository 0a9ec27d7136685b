#include "apps/table/table.hpp"

#include "tests/apps/cli/scratch.hpp"

namespace test {

using namespace std::string_literals;

class Table : public Scratch {
 protected:
  std::vector<double> column(const std::string& text, const std::string& name = "",
                             cli::Decimal decimal = cli::Decimal::unknown) {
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

TEST_F(Table, NamesWhatItSkips) {
  column("A title\nu\n1\n\n\n2\n# 2.5\n3\n\n");
  for (const char* words : {"line 1 for a title or header: \"A title\"", "line 2 for",
                            "3 empty or comment lines between rows: 4-5 7\n"}) {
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
      {"1\n2\nthree\n4\n", "", "line 3: \"three\" is not a finite number"},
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
  EXPECT_EQ(column("1,5\n2,5\n", "", cli::Decimal::comma), (std::vector{1.5, 2.5}));
  EXPECT_EQ(column("1,5\n2,5\n", "1", cli::Decimal::point), (std::vector{1.0, 2.0}));
  EXPECT_EQ(column("a,b\n1,5\n2,5\n", "1"), (std::vector{1.0, 2.0}));
}

}  // namespace test
