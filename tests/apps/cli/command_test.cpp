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
    if (arguments.starts_with(" run")) arguments += " --everywhere";  // the changelog's step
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
  write("bad", "1\nx\n3\n");
  EXPECT_TRUE(fails("reconstruct bad --output old", "line 2"));
  EXPECT_TRUE(fails("reconstruct u --output old", "cannot write old", "ulimit -f 1; "));
  EXPECT_TRUE(fails("reconstruct u >/dev/full", "No space left"));
  EXPECT_TRUE(fails("reconstruct u --output ./u", "would overwrite"));
  EXPECT_EQ(read("old"), "precious");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 5);
  ASSERT_TRUE(cweno("reconstruct u --output link", "ln -s old link; "));
  EXPECT_TRUE(read("old").starts_with("cell,"));
}

TEST_F(Command, RemapsMasksAndReadsAllThatItWrites) {
  write("salt", "0.5\n1.5\n2.5\n-999\n");
  ASSERT_TRUE(cweno("remap salt --edges x --to y --missing -999",
                    "seq 0 4 >x; printf '0\\n2\\n3\\n4\\n' >y; "));
  EXPECT_EQ(read("stdout"), "cell,average\n0,1\n1,2.5\n2,-999\n");
  ASSERT_TRUE(cweno("remap salt --widths h --to-widths k --missing -999 --covered",
                    "printf '1\\n1\\n2\\n1\\n' >h; printf '2\\n3\\n' >k; "));
  EXPECT_EQ(read("stdout"), "cell,average,covered\n0,1,2\n1,2.5,2\n");
  write("cast", "salt,sigma\n34,27\n34,27\n36,25\n36,25\n");
  ASSERT_TRUE(cweno("remap cast --column salt --coordinate sigma --widths h --to bins --totals",
                    "seq 24 2 28 >bins; "));
  EXPECT_NEAR(printed(1)[0] + printed(1)[1], 140, 1e-12);
  EXPECT_NEAR(printed(2)[0] + printed(2)[1], 5, 1e-12);
  EXPECT_TRUE(fails("remap salt --widths k --to y", "--widths has 2 rows"));
  ASSERT_TRUE(cweno("reconstruct from_one --parts 2", "seq 1 12 >from_one; "));
  EXPECT_NEAR(printed(1)[0], 0.75, 1e-14);
  EXPECT_TRUE(fails("reconstruct x --parts 1000000000", "128"));
  ASSERT_TRUE(cweno("reconstruct salt --missing -999 --at -0.25,0 --output samples"));
  ASSERT_TRUE(
      cweno("reconstruct samples --column x=-0.25 --missing -999 --monotone --courant 0.1"));
  EXPECT_NEAR(printed(2)[1], 1.75, 1e-14);
  ASSERT_TRUE(cweno("reconstruct x --input nodes --spacing 0.5"));
  EXPECT_EQ(printed(1), std::vector(5, 2.0));
  ASSERT_TRUE(cweno("reconstruct tiny --precision float", "echo 1e-50 >tiny; "));
  EXPECT_NE(read("stderr").find("count as zero"), std::string::npos);
}

TEST_F(Command, KeepsLogsLinksAndStreamsApart) {
  write("log", "earlier\n");
  ASSERT_TRUE(cweno("reconstruct u --output /dev/fd/3 3>>log"));
  ASSERT_TRUE(cweno("reconstruct u --output /dev/stderr 2>>log"));
  EXPECT_TRUE(read("log").starts_with("earlier\ncell,"));
  EXPECT_EQ(std::ranges::count(read("log"), '\n'), 1 + 2 * 301);
  ASSERT_TRUE(cweno("reconstruct u --floor 0 --output quiet 2>&-"));
  EXPECT_EQ(read("quiet").find("limited"), std::string::npos);
  ASSERT_TRUE(cweno("reconstruct u --output twin", "ln quiet twin; "));
  EXPECT_NE(read("stderr").find("hard links"), std::string::npos);
  for (const std::string signal : {"XCPU", "USR1"}) {
    cweno(
        "run jiang-shu --time 1e9 --output never & for i in $(seq 100); do ls .cweno-* && break; "
        "sleep 0.1; done; sleep 0.1; kill -" +
            signal + " $!; wait; ls -a >files",
        "ulimit -c 0; ");
    EXPECT_NE(read("stdout").find(".cweno-"), std::string::npos);
    EXPECT_EQ(read("files").find(".cweno-"), std::string::npos) << signal;
  }
}

TEST_F(Command, NamesWhatRunsOutUnderALimit) {
  if (!cweno("info", "ulimit -v 200000; "))
    GTEST_SKIP() << "this build cannot start under a limit on its address space";
  EXPECT_TRUE(fails("reconstruct -", "out of memory", "ulimit -v 100000; yes 1.5 | "));
  EXPECT_TRUE(
      fails("reconstruct u --threads 4000", "of 4000 threads could start", "ulimit -v 200000; "));
  EXPECT_TRUE(fails("run sod --cells 10000000", "allow 204", "ulimit -v 200000; "));
}

TEST_F(Command, RunSaysWhatItDidInExtremeCases) {
  ASSERT_TRUE(cweno("run sod --cells 0040 --time 0"));
  EXPECT_EQ(printed(0).size(), 40);
  ASSERT_TRUE(cweno("run shu-osher --cells 20 --time 0 --output state"));
  ASSERT_TRUE(cweno("run file --initial state --equation euler --time 0"));
  EXPECT_NE(read("stderr").find("give --domain -5,5"), std::string::npos);
  ASSERT_TRUE(cweno("run file --initial state --equation euler --time 0 --domain -5,5"));
  EXPECT_EQ(read("stderr").find("--domain"), std::string::npos);
  ASSERT_TRUE(cweno("run riemann --left 1,0,1 --right 1e-8,0,1e-8 --time 0.05"));
  EXPECT_EQ(read("stderr").find("SSP method: 0"), std::string::npos);
  ASSERT_TRUE(
      cweno("run riemann --left 1,0,1e4 --right 1,0,1e-5 --jump 0.02 --time 0.05 --ends wall "
            "--geometry spherical"));
  const std::string notes = read("stderr");
  EXPECT_LT(std::abs(std::stod(notes.substr(notes.find("drift of energy: ") + 17))), 1e-12)
      << notes;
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
