// What the JIT, the work meter and an exported library cost, each as a ratio to a baseline.
// Usage: toolchain [code] [compile] [units] [library]; all four by default.

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>
#include <sstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "bench/toolchain/stopwatch.hpp"
#include "env/problems.hpp"
#include "export/runtime/interface.h"
#include "jit/compiler.hpp"
#include "jit/linked_object.hpp"

namespace coevo::bench {
namespace {

namespace fs = std::filesystem;

const fs::path inputs = COEVO_BENCH_FOLDER;
constexpr int instance_size = 280;

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

double geometric_mean(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::log(value);
    return std::exp(sum / static_cast<double>(values.size()));
}

/// Route operators for TTP whose work does not depend on the meter.
std::map<std::string, std::string> workloads() {
    std::map<std::string, std::string> sources;
    for (const fs::directory_entry& entry : fs::directory_iterator(inputs / "operators"))
        sources[entry.path().stem()] = read_file(entry.path());
    return sources;
}

void* open_library(const fs::path& file) {
    void* const library = ::dlopen(file.c_str(), RTLD_NOW);
    if (library == nullptr) throw OutsideError(::dlerror());
    return library;
}

/// One problem with one instance, and the ways to build an operator for it.
class Bench {
public:
    Bench(const std::string& name, const fs::path& scratch)
        : problem_(builtin_problem(name)),
          instance_(problem_->generate({.size = instance_size, .seed = 1})),
          start_(start_solution(*problem_, *instance_)),
          scratch_(scratch),
          compiler_({resource_dir(), cache_dir()}) {}

    const ProblemSpec& spec() const { return problem_->spec(); }
    const Instance& instance() const { return *instance_; }

    jit::LinkedObject just_in_time(int component, const std::string& source, bool metered = true) {
        const jit::Compiled compiled =
            compiler_.compile_operator(spec(), component, source, {.metered = metered});
        if (const auto* rejection = std::get_if<Rejection>(&compiled))
            throw InputError(rejection->message);
        return jit::LinkedObject(std::get<jit::Object>(compiled).bytes);
    }

    /// What builds the first component's operator into a library with `command` when it is called.
    std::function<fs::path()> ahead_of_time(const std::string& source, const std::string& command) {
        write_file(scratch_ / (spec().components[0].name + ".cpp"), source);
        write_file(scratch_ / "unit.cpp",
                   compiler_.standalone_source(spec(), 0, source, spec().header));
        return [this, command] {
            fs::path library = scratch_ / fmt::format("{}.so", ++libraries_);
            output_of(
                fmt::format("{0} -std=gnu++20 -w -shared -fPIC -fno-semantic-interposition "
                            "-I'{1}/include' -I'{1}/jit' '{2}/unit.cpp' -o '{3}'",
                            command, resource_dir().string(), scratch_.string(), library.string()));
            return library;
        };
    }

    void* load_copy(const fs::path& library) {
        const fs::path copy = scratch_ / fmt::format("{}.so", ++libraries_);
        fs::copy_file(library, copy);
        return ::dlsym(open_library(copy), jit::operator_symbol(0).c_str());
    }

    /// Its partners are the first seeds.
    Cost measure(int component, void* function, const Budget& budget) {
        std::vector<jit::LinkedObject> partners;
        std::vector<void*> team;
        for (int index = 0; index < std::ssize(spec().components); ++index) {
            partners.push_back(just_in_time(index, spec().components[index].seeds.front().source));
            team.push_back(partners.back().find(jit::operator_symbol(index)));
        }
        team[component] = function;
        return measure_calls(*problem_, *instance_, start_, team, component, budget);
    }

    double nanoseconds_a_unit(int component, const std::string& source) {
        const jit::LinkedObject linked = just_in_time(component, source);
        const Cost cost = measure(component, linked.find(jit::operator_symbol(component)),
                                  {.work = work_per_second / 10, .iterations = 200, .slices = 10});
        return cost.nanoseconds / cost.units;
    }

private:
    ProblemPtr problem_;
    InstancePtr instance_;
    Solution start_;
    fs::path scratch_;
    jit::Compiler compiler_;
    int libraries_ = 0;
};

/// Nanoseconds a call: from the JIT, from Clang, from GCC, and from the JIT with no meter. Where
/// code and arrays land in memory moves a time by a tenth, so each is the median over several
/// copies, of a copy's best call.
std::array<double, 4> time_builds(Bench& bench, const std::string& source) {
    constexpr int copies = 9;
    const fs::path by_clang =
        bench.ahead_of_time(source, COEVO_AHEAD_COMPILER " -O3 -march=native")();
    const fs::path by_gcc = bench.ahead_of_time(source, "g++ -O3 -march=native")();
    std::vector<jit::LinkedObject> linked;
    const auto link = [&](bool metered) {
        return linked.emplace_back(bench.just_in_time(0, source, metered))
            .find(jit::operator_symbol(0));
    };
    std::vector<void*> functions;
    for (int copy = 0; copy < copies; ++copy)
        functions.insert(functions.end(), {link(true), bench.load_copy(by_clang),
                                           bench.load_copy(by_gcc), link(false)});
    std::vector<double> best(functions.size(), HUGE_VAL);
    const Budget one_call{.work = work_per_second, .iterations = 1};
    for (int round = 0; round < 12; ++round)
        for (std::size_t at = 0; at < functions.size(); ++at)
            best[at] = std::min(best[at], bench.measure(0, functions[at], one_call).nanoseconds);
    std::array<std::vector<double>, 4> times;
    for (std::size_t at = 0; at < best.size(); ++at) times.at(at % 4).push_back(best[at]);
    return {median(times[0]), median(times[1]), median(times[2]), median(times[3])};
}

void compare_code(Bench& bench) {
    fmt::print(
        "\nSpeed of JIT code, meter on, against -O3 -march=native, and the "
        "meter's cost\n{:20}{:>10}{:>10}{:>10}{:>10}\n",
        "operator", "ms a call", "/ clang", "/ g++", "meter");
    std::vector<double> ratios[3];
    for (const auto& [name, source] : workloads()) {
        const std::array<double, 4> best = time_builds(bench, source);
        for (int other = 0; other < 3; ++other) ratios[other].push_back(best[other + 1] / best[0]);
        fmt::print("{:20}{:10.2f}{:10.2f}{:10.2f}{:9.1f}%\n", name, best[0] / 1e6, ratios[0].back(),
                   ratios[1].back(), 100 / ratios[2].back() - 100);
    }
    fmt::print("{:30}{:10.2f}{:10.2f}{:9.1f}%\n", "geometric mean", geometric_mean(ratios[0]),
               geometric_mean(ratios[1]), 100 / geometric_mean(ratios[2]) - 100);
}

void compare_compiling(Bench& bench, const fs::path& scratch) {
    jit::Compiler cold({resource_dir(), scratch / "cache"});
    const double header = wall_seconds([&] { cold.compile_operator(bench.spec(), 0, ""); });
    fmt::print(
        "\nSource to callable operator, object cache cold, against g++ -O2 -shared\n"
        "The precompiled header, built once for a problem, took {:.2f} s.\n"
        "{:20}{:>10}{:>10}{:>10}\n",
        header, "operator", "JIT, s", "g++, s", "ratio");
    std::vector<double> ratios;
    for (const auto& [name, source] : workloads()) {
        std::vector<double> ours;
        std::vector<double> theirs;
        for (int round = 0; round < 3; ++round) {
            const std::string unseen = fmt::format("{}// {}\n", source, round);
            ours.push_back(wall_seconds([&] {
                const jit::Compiled compiled = cold.compile_operator(bench.spec(), 0, unseen);
                const jit::LinkedObject linked(std::get<jit::Object>(compiled).bytes);
            }));
            const auto build = bench.ahead_of_time(unseen, "g++ -O2");
            theirs.push_back(wall_seconds([&] { open_library(build()); }));
        }
        ratios.push_back(median(theirs) / median(ours));
        fmt::print("{:20}{:10.3f}{:10.3f}{:10.1f}\n", name, median(ours), median(theirs),
                   ratios.back());
    }
    fmt::print("{:40}{:10.1f}\n", "geometric mean", geometric_mean(ratios));
}

/// An operator that repeats one line of tools/PROBLEM.txt, whose first line sets the scene.
std::string tool_operator(const Component& part, const std::string& scene, const std::string& use) {
    return fmt::format(
        "volatile double kept;\n{} {}({}) {{\n{}\ndouble sum = 0;\n"
        "while (!env.should_stop()) {};\nkept = sum;\nreturn tour;\n}}\n",
        part.result, part.function, part.parameters, scene, use);
}

struct Specimen {
    Bench* bench;
    std::string name;
    int component;
    std::string source;
};

/// The problem's seeds, its shipped pair and its tools.
void add_specimens(Bench& bench, std::vector<Specimen>& specimens) {
    const ProblemSpec& spec = bench.spec();
    for (int index = 0; index < std::ssize(spec.components); ++index) {
        const Component& part = spec.components[index];
        for (const SeedOperator& seed : part.seeds)
            specimens.push_back({&bench, part.name + " seed " + seed.name, index, seed.source});
        if (!spec.shipped.empty())
            specimens.push_back({&bench, part.name + " shipped", index,
                                 read_file(spec.shipped / (part.name + ".cpp"))});
    }
    std::istringstream tools(read_file(inputs / "tools" / (spec.name + ".txt")));
    std::string scene;
    std::getline(tools, scene);
    for (std::string use; std::getline(tools, use);)
        specimens.push_back({&bench, use, 0, tool_operator(spec.components[0], scene, use)});
}

void compare_units(Bench& ttp, Bench& tpp) {
    fmt::print("\nNanoseconds a work unit\n");
    std::vector<Specimen> specimens;
    for (const auto& [name, source] : workloads()) specimens.push_back({&ttp, name, 0, source});
    add_specimens(ttp, specimens);
    add_specimens(tpp, specimens);
    // A shared core can run at half speed for seconds on end, so each round visits them all.
    std::vector<double> rates(specimens.size(), HUGE_VAL);
    for (int round = 0; round < 12; ++round) {
        for (std::size_t at = 0; at < specimens.size(); ++at) {
            const auto& [bench, name, component, source] = specimens[at];
            rates[at] = std::min(rates[at], bench->nanoseconds_a_unit(component, source));
        }
    }
    for (std::size_t at = 0; at < specimens.size(); ++at)
        fmt::print("{:6.2f}  {} {:.86}\n", rates[at], specimens[at].bench->spec().name,
                   specimens[at].name);
    const auto [least, most] = std::ranges::minmax(rates);
    fmt::print("median {:.2f}, from {:.2f} to {:.2f}: a factor of {:.1f}\n", median(rates), least,
               most, most / least);
}

void compare_library(const Bench& bench, const fs::path& scratch) {
    constexpr std::int64_t work = work_per_second;
    const std::string& name = bench.spec().name;
    const fs::path folder = scratch / name;
    const fs::path file = scratch / ("instance" + bench.spec().extension);
    write_file(file, bench.instance().text());
    output_of(fmt::format("'{}' export shipped --problem {} --cpu native --out '{}' 2>&1",
                          COEVO_PROGRAM, name, folder.string()));
    void* const library = open_library(folder / ("libcoevo_" + name + ".so"));
#define EXPORTED(function)                                 \
    reinterpret_cast<decltype(&coevo_PROBLEM_##function)>( \
        ::dlsym(library, ("coevo_" + name + "_" #function).c_str()))
    coevo_PROBLEM_instance* instance = nullptr;
    EXPORTED(instance_from_file)(file.c_str(), &instance);
    double ours = HUGE_VAL;
    double theirs = HUGE_VAL;
    for (int round = 0; round < 5; ++round) {
        const std::string report = output_of(fmt::format(
            "'{}' solve '{}' --pair '{}/operators' --jobs 1 --work {} --json --out '{}/solution'",
            COEVO_PROGRAM, file.string(), folder.string(), work, scratch.string()));
        theirs = std::min(theirs, std::stod(report.substr(report.find("\"seconds\":") + 10)));
        coevo_PROBLEM_solution* solution = nullptr;
        const auto solve = EXPORTED(solve);
        ours = std::min(ours, wall_seconds([&] {
                            solve(instance, 0, work, 1, nullptr, nullptr, nullptr, &solution);
                        }));
        const char* text = nullptr;
        if (EXPORTED(solution_to_text)(solution, &text) != COEVO_OK ||
            text != read_file(scratch / "solution"))
            throw OutsideError("the library and solve disagree on " + name);
        EXPORTED(solution_free)(solution);
    }
    EXPORTED(instance_free)(instance);
#undef EXPORTED
    fmt::print("{:20}{:10.3f}{:10.3f}{:10.2f}\n", name, ours, theirs, theirs / ours);
}

void run(const std::vector<std::string>& chosen, const fs::path& scratch) {
    Bench ttp("ttp", scratch);
    Bench tpp("tpp", scratch);
    const std::map<std::string, std::function<void()>> tables{
        {"code", [&] { compare_code(ttp); }},
        {"compile", [&] { compare_compiling(ttp, scratch); }},
        {"units", [&] { compare_units(ttp, tpp); }},
        {"library", [&] {
             fmt::print(
                 "\nAn exported library, --cpu native, against solve --jobs 1 at equal work "
                 "\n{:20}{:>10}{:>10}{:>10}\n",
                 "shipped pair", "library, s", "solve, s", "ratio");
             compare_library(ttp, scratch);
             compare_library(tpp, scratch);
         }}};
    for (const std::string& name : chosen)
        if (!tables.contains(name)) throw InputError("choose from code, compile, units, library");
    for (const auto& [name, print] : tables)
        if (chosen.empty() || std::ranges::count(chosen, name) > 0) print();
}

}  // namespace
}  // namespace coevo::bench

int main(int argc, char** argv) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    std::string scratch = std::filesystem::temp_directory_path() / "coevo-toolchain-XXXXXX";
    int code = 0;
    try {
        if (::mkdtemp(scratch.data()) == nullptr)
            throw coevo::OutsideError("cannot make " + scratch);
        coevo::bench::run({argv + 1, argv + argc}, scratch);
    } catch (const std::exception& error) {
        fmt::print(stderr, "error: {}\n", error.what());
        code = 1;
    }
    std::filesystem::remove_all(scratch);
    return code;
}
