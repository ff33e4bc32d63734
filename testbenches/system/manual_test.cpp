// The manual cannot go stale: its first commands run and print what it shows, and its links lead
// somewhere.
#include <ssdcosim/testbenches/support/checks.h>

#include <regex>
#include <set>
#include <sstream>

namespace ssdcosim::test {
namespace {

const std::filesystem::path project = SSDCOSIM_SOURCE_DIR;

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// The text of each of the page's fenced blocks in that language.
std::vector<std::string> blocks_of(const std::string& page, const std::string& language) {
  std::vector<std::string> blocks;
  bool is_inside = false;
  for (const std::string& line : lines_of(read_file(project / page))) {
    if (line.starts_with("```")) {
      is_inside = line == "```" + language;
      if (is_inside) blocks.emplace_back();
    } else if (is_inside) {
      blocks.back() += line + "\n";
    }
  }
  return blocks;
}

/// Returns what the blocks print.
std::string run_blocks(const TemporaryFolder& folder, const std::vector<std::string>& blocks) {
  std::string printed;
  for (const std::string& block : blocks) {
    folder.write("block.sh", block);
    const Outcome outcome = shell(folder, "bash -e block.sh");
    EXPECT_EQ(outcome.status, 0) << block << outcome.err;
    printed += outcome.out;
  }
  return printed;
}

std::set<std::string> anchors_of(const std::string& page) {
  std::set<std::string> anchors;
  for (const std::string& line : lines_of(read_file(page))) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char letter : line.substr(line.find(' ') + 1)) {
      const auto byte = static_cast<unsigned char>(letter);
      if (letter == ' ') anchor += '-';
      if (std::isalnum(byte) != 0 || letter == '-' || letter == '_')
        anchor += static_cast<char>(std::tolower(byte));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

TEST(Manual, TheReadmesCommandsRun) {
  const TemporaryFolder folder;
  std::vector<std::string> blocks = blocks_of("README.md", "sh");
  // The first block builds the project and starts these tests.
  ASSERT_GE(blocks.size(), 2);
  ASSERT_THAT(blocks.front(), HasSubstr("scripts/test"));
  blocks.front() = "mkdir scripts; ln -s \"$(command -v ssdcosim)\" scripts/run; ln -s '" +
                   (project / "traces").string() + "' .";
  EXPECT_THAT(run_blocks(folder, blocks), HasSubstr("0 mismatches"));
  EXPECT_EQ(csv_rows(folder.path("out/results.csv")).size(), 3 * 3);
}

TEST(Manual, TheTutorialPrintsWhatItShows) {
  const TemporaryFolder folder;
  const std::string printed = run_blocks(folder, blocks_of("docs/tutorial.md", "sh"));
  const std::vector<std::string> shown = blocks_of("docs/tutorial.md", "text");
  ASSERT_FALSE(shown.empty());
  for (const std::string& block : shown) {
    for (const std::string& line : lines_of(block))
      EXPECT_NE(printed.find(line + "\n"), std::string::npos) << line;
  }
}

TEST(Manual, EveryLinkLeadsSomewhere) {
  std::vector<std::filesystem::path> pages{project / "README.md"};
  for (const auto& entry : std::filesystem::recursive_directory_iterator(project / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  const std::regex link(R"(\]\(([^):#]*)#?([^):]*)\))");
  int links = 0;
  for (const std::filesystem::path& page : pages) {
    const std::string text = read_file(page);
    for (std::sregex_iterator match(text.begin(), text.end(), link), end; match != end; ++match) {
      const std::filesystem::path target =
          match->length(1) == 0 ? page : page.parent_path() / match->str(1);
      EXPECT_TRUE(std::filesystem::exists(target) &&
                  (match->length(2) == 0 || anchors_of(target).contains(match->str(2))))
          << page << match->str();
      ++links;
    }
  }
  EXPECT_GT(links, 100);
}

}  // namespace
}  // namespace ssdcosim::test
