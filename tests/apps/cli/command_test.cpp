// The command, as a user runs it.
#include <cweno/solver.hpp>

#include "tests/apps/cli/scratch.hpp"

namespace test {

class Command : public Scratch {
 protected:
  Command() {
    std::ostringstream text;
    text.precision(17);
    for (const double value : u) text << value << '\n';
    write("u", text.str());
  }

  bool cweno(const std::string& arguments, const std::string& before = "") {
    const std::string line = "cd '" + folder.string() + "' && (" + before + CWENO_COMMAND " " +
                             arguments + ") >stdout 2>stderr";
    return std::system(line.c_str()) == 0;
  }

  testing::AssertionResult fails(const std::string& arguments, const std::string& words,
                                 const std::string& before = "") {
    if (!cweno(arguments, before) && read("stdout").empty() &&
        read("stderr").find(words) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << read("stdout") << read("stderr");
  }

  std::vector<double> printed(int column) {
    std::vector<double> values;
    for (const auto& row : parse_csv(std::istringstream(read("stdout"))))
      values.push_back(std::stod(row[column]));
    return values;
  }

  std::vector<double> u = mixed_data<double>(300);
};

TEST_F(Command, DescribesItself) {
  ASSERT_TRUE(cweno("info"));
  EXPECT_NE(read("stdout").find("\nisa: "), std::string::npos);
  ASSERT_TRUE(cweno("--version"));
  EXPECT_EQ(read("stdout"), "cweno " + std::string(version()) + "\n");
  ASSERT_TRUE(cweno("schemes"));
  EXPECT_EQ(parse_csv(std::istringstream(read("stdout"))).size(), all_schemes().size());
  ASSERT_TRUE(cweno("reconstruct --help"));
  EXPECT_NE(read("stdout").find("Examples:"), std::string::npos);
}

TEST_F(Command, ReconstructPrintsTheLibrarysBits) {
  ASSERT_TRUE(cweno("reconstruct - <u"));
  EXPECT_TRUE(read("stdout").starts_with("cell,lower,upper\n0,"));
  EXPECT_EQ((Line<double>{printed(1), printed(2)}),
            faces(Reconstructor<double>(Scheme::cwz753, {.boundary = Boundary::extend}), u));

  ASSERT_TRUE(
      cweno("reconstruct --at -0.5,0.5 u --scheme wao53 --boundary ghost --weights paper --dx 2 "
            "--length-scale 8 --value-scale 3 --floor -0.5 --threads 2"));
  EXPECT_EQ((Line<double>{printed(1), printed(2)}),
            faces(Reconstructor<double>(Scheme::wao53,
                                        {.weights = Weights::paper(2, 8, 3), .floor = -0.5}),
                  u));
  EXPECT_TRUE(read("stderr").starts_with("limited "));

  ASSERT_TRUE(
      cweno("reconstruct u --precision float --boundary one-sided --edges x", "seq 0 300 >x; "));
  Options options{.boundary = Boundary::one_sided, .edges = std::vector<double>(301)};
  std::iota(options.edges.begin(), options.edges.end(), 0);
  const std::vector<double> upper = printed(2);
  EXPECT_EQ(std::vector<float>(upper.begin(), upper.end()),
            faces(Reconstructor<float>(Scheme::cwz753, options), {u.begin(), u.end()}).upper);
}

TEST_F(Command, ReadsAndWritesWhatEarlierReleasesDid) {
  const std::string released = CWENO_TEST_DATA "/../released";
  std::ifstream list(released + "/commands.txt");
  int files = 0;
  for (std::string file, arguments; std::getline(list >> file, arguments); ++files) {
    ASSERT_TRUE(cweno(arguments, "cd '" + released + "'; ")) << read("stderr");
    std::ifstream stored(std::filesystem::path(released) / file);
    std::string header;
    std::getline(stored, header);
    EXPECT_TRUE(read("stdout").starts_with(header + "\n")) << file;
    const Csv expected = data_file("../released/" + file);
    const Csv found = parse_csv(std::istringstream(read("stdout")));
    ASSERT_EQ(found.size(), expected.size()) << file;
    for (std::size_t row = 0; row < found.size(); ++row) {
      ASSERT_EQ(found[row].size(), expected[row].size()) << file;
      for (std::size_t c = 0; c < found[row].size(); ++c)
        EXPECT_NEAR(std::stod(found[row][c]), std::stod(expected[row][c]), 1e-10) << file;
    }
  }
  EXPECT_GT(files, 0);
}

TEST_F(Command, ExplainsWrongInput) {
  write("short", "1\n2\n3\n");
  write("huge", "1\n1e39\n3\n");
  EXPECT_TRUE(fails("reconstruct missing", "cannot read missing"));
  EXPECT_TRUE(fails("reconstruct .", "cannot read ."));
  EXPECT_TRUE(fails("reconstruct u --scheme weno", "must be one of"));
  EXPECT_TRUE(fails("reconstruct u --weights paper", "needs --dx or --edges"));
  EXPECT_TRUE(fails("reconstruct u --scheme weno5-z --at 0", "no polynomial"));
  EXPECT_TRUE(fails("reconstruct u --edges short", "must have 301"));
  EXPECT_TRUE(fails("reconstruct u --at 0 --parts 2", "both set"));
  EXPECT_TRUE(fails("reconstruct u --threads 0", "threads is 0"));
  EXPECT_TRUE(fails("reconstruct short --boundary ghost", "too few cells"));
  EXPECT_TRUE(fails("reconstruct huge --precision float", "1e+39"));
  EXPECT_TRUE(fails("info", "CWENO_ISA", "CWENO_ISA=mmx "));
  EXPECT_TRUE(fails("run sod --gamma 2", "does not apply"));
  EXPECT_TRUE(fails("run riemann --left 1,0 --right 1,0,1 --time 1", "--left has 2 numbers"));
  EXPECT_TRUE(
      fails("run riemann --left 1,0,1 --right 1,0,-1 --time 1", "pressure of the right state"));
}

TEST_F(Command, NeverLeavesAHalfWrittenOrClobberedFile) {
  write("old", "precious");
  write("bad", "1\nx\n");
  EXPECT_TRUE(fails("reconstruct bad --output old", "line 2"));
  EXPECT_TRUE(fails("reconstruct u --output old", "cannot write old", "ulimit -f 1; "));
  EXPECT_TRUE(fails("reconstruct u >/dev/full", "No space left"));
  EXPECT_TRUE(fails("reconstruct u --output ./u", "would overwrite"));
  EXPECT_EQ(read("old"), "precious");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 5);
  ASSERT_TRUE(cweno("reconstruct u --output link", "ln -s old link; "));
  EXPECT_TRUE(read("old").starts_with("cell,"));
}

TEST_F(Command, AccuracyGivesThePapersTables) {
  ASSERT_TRUE(cweno("accuracy --format csv"));
  const Csv expected = data_file("accuracy.csv");
  const Csv found = parse_csv(std::istringstream(read("stdout")));
  ASSERT_EQ(found.size(), 36);
  for (int i = 0; i < 36; ++i) {
    for (int c = 0; c < 6; ++c)
      EXPECT_NEAR(std::stod(found[i][c]), std::stod(expected[i][c]),
                  1e-4 * std::stod(expected[i][c]));
  }
  for (int table = 0; table < 4; ++table)
    EXPECT_NEAR(std::stod(found[9 * table + 8][6]), table == 2 ? 6 : 7, 0.05);
}

TEST_F(Command, RunPrintsTheSolversBitsAndRestartsFromThem) {
  ASSERT_TRUE(cweno("run riemann --left 1,0,1 --right 0.125,0,0.1 --time 0.2 --cells 50"));
  EXPECT_TRUE(read("stdout").starts_with("x,density,velocity,pressure\n"));
  EXPECT_NE(read("stderr").find("density: L1 error"), std::string::npos);
  const std::vector<double> density = printed(1);
  EXPECT_EQ(density, solve(solver::problem_named("sod"), {.cells = 50}).columns[0].values);
  write("state", read("stdout"));
  ASSERT_TRUE(cweno("run file --initial state --equation euler --time 0"));
  EXPECT_EQ(printed(1), density);
}

}  // namespace test
