#include <gtest/gtest.h>
#include <unistd.h>

#include "base/files.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

/// Answers every prompt with valid operators whose idea, source and prose all look like markup.
constexpr const char* hostile_writer = R"(#!/bin/sh
n=$(cksum | cut -c1-6)
trap_text='</script><img id=injected src=x><!--'
printf 'Idea: %s \033[31m\n' "$trap_text"
cat <<END
\`\`\`cpp
Tour route_operator(const Tour& tour, const Packing&, FastEnv& env) {
    const char* text = "$trap_text";
    return env.rng.below(1$n) == text[0] ? Tour(tour) : tour;
}
\`\`\`
\`\`\`cpp
Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const char* text = "$trap_text";
    return env.rng.below(1$n) == text[0] ? packing : env.greedy_pack(tour);
}
\`\`\`
END
)";

constexpr const char* small_run = R"(generations = 1
[instances]
train_count = 2
validation_count = 2
test_count = 2
sizes = [20]
[trajectory]
work = 300000
min_cases = 2
[breeding]
population = 4
prune = 1
)";

/// Clicks what a reader would, and leaves one "name=value;" for each finding in the page's title.
constexpr const char* reader_script = R"(<script>
const found = {};
const all = query => [...document.querySelectorAll(query)];
const shown = () => document.querySelector("#operator").textContent;
const tab = name => all("#tabs button").find(button => button.textContent.startsWith(name));
found.charts = Object.keys(Chart.instances).length >= 2;
found.heat = all("#heat td[title]").length > 0;
found.map = all("#solution img").length === 1;
const node = all("#lineage g").pop();
node.dispatchEvent(new MouseEvent("click"));
found.lineage = document.querySelector("#operator h2").textContent.includes(` ${node.dataset.id}:`);
for (const button of all("#living button")) {
  button.click();
  if (!tab("Difference") || !tab("Prompt")) continue;
  found.source = all("#view .keyword").length > 0 && shown().includes("<img id=injected");
  tab("Difference").click();
  found.difference = all("#view .added").length > 0 && all("#view .removed").length > 0;
  tab("Prompt").click();
  found.prompt = shown().includes("class FastEnv");
  tab("Reply").click();
  found.reply = shown().includes("Idea: <" + "/script>");
}
found.injected = all("#injected").length > 0;
found.overflows = document.documentElement.scrollWidth > window.innerWidth;
document.title = Object.entries(found).map(([name, value]) => `${name}=${value};`).join("");
</script></body>)";

std::string title_in_browser(const TempFolder& folder, const std::string& page) {
    std::vector<std::string> command{"chromium",
                                     "--headless",
                                     "--disable-gpu",
                                     "--disable-quic",
                                     "--no-first-run",
                                     "--disable-background-networking",
                                     "--disable-component-update",
                                     "--disable-sync",
                                     "--user-data-dir=" + folder / "profile",
                                     "--window-size=500,900",
                                     "--dump-dom",
                                     "file://" + folder.write("clicked.html", page)};
    if (geteuid() == 0) command.emplace_back("--no-sandbox");
    const Finished browser = Process(command).wait();
    const std::size_t title = browser.out.find("<title>");
    if (title == std::string::npos) return browser.err;
    return browser.out.substr(title + 7, browser.out.find("</title>") - title - 7);
}

bool has(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}

bool has_browser() {
    return Process({"chromium", "--version"}).wait().code == 0;
}

TEST(Report, ThePlainChartsDrawWhatChartJsWould) {
    if (!has_browser()) GTEST_SKIP() << "chromium is not installed";
    const TempFolder folder;
    std::filesystem::copy(source_dir() / "tests/fixtures/model-run", folder / "run");
    ASSERT_EQ(run_program({"report", folder / "run"}).code, 0);
    std::string page = read_file(folder / "run/report.html");
    const std::string installed = read_file(resource_dir() / "vendor/chart.min.js");
    page.replace(page.find(installed), installed.size(),
                 read_file(source_dir() / "report/plain_charts.js"));
    page.replace(page.rfind("</body>"), 7, R"js(<script>
        const all = query => [...document.querySelectorAll(query)];
        document.querySelector("#operator").replaceChildren();
        all("#progress circle")[0].dispatchEvent(new MouseEvent("click"));
        document.title = [all("#time rect").length === Object.keys(run.time).length,
            all("#operator h2").length, all(".chart").some(c => c.innerHTML.includes("NaN"))];
        </script></body>)js");
    EXPECT_EQ(title_in_browser(folder, page), "true,1,false");
}

TEST(Report, RepliesStayTextInTheBrowserAndTheTerminal) {
    if (!has_browser()) GTEST_SKIP() << "chromium is not installed";
    const TempFolder folder;
    const std::string writer = folder.write("writer", hostile_writer);
    std::filesystem::permissions(writer, std::filesystem::perms::owner_all);
    const std::string run = folder / "run";
    const Finished ran = run_program({"run", "ttp", "--out", run, "--llm", "command:" + writer,
                                      "--config", folder.write("small.toml", small_run)});
    ASSERT_EQ(ran.code, 0) << ran.err;
    EXPECT_FALSE(has(ran.out + ran.err, "\033"));

    std::string page = read_file(run + "/report.html");
    std::filesystem::remove(run + "/report.html");
    ASSERT_EQ(run_program({"report", run}).code, 0);
    EXPECT_TRUE(read_file(run + "/report.html") == page);

    page.replace(page.rfind("</body>"), 7, reader_script);
    EXPECT_EQ(title_in_browser(folder, page),
              "charts=true;heat=true;map=true;lineage=true;source=true;difference=true;"
              "prompt=true;reply=true;injected=false;overflows=false;");

    const Finished summary = run_program({"show", run});
    EXPECT_TRUE(has(summary.out, "Best pair on test")) << summary.out;
    const Finished one = run_program({"show", run, "8", "--prompt"});
    EXPECT_TRUE(has(one.out, "_operator(") && has(one.out, "--- reply")) << one.out << one.err;
    EXPECT_FALSE(has(summary.out + one.out, "\033"));
    EXPECT_TRUE(has(run_program({"show", run, "--json", "--lineage"}).out, "\"best_pair\""));
    const Finished missing = run_program({"show", run, "999"});
    EXPECT_EQ(missing.code, 2);
    EXPECT_TRUE(has(missing.err, "has no operator 999")) << missing.err;
}

TEST(Report, AFolderWithoutARunIsBadInput) {
    const TempFolder folder;
    for (const char* command : {"report", "show"}) {
        const Finished finished = run_program({command, folder.path()});
        EXPECT_EQ(finished.code, 2);
        EXPECT_TRUE(has(finished.err, folder.path().c_str())) << finished.err;
    }
}

}  // namespace
}  // namespace coevo::test
