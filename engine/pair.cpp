#include "engine/pair.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <ranges>

#include "base/cpp_tokens.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "core/run_record.hpp"
#include "engine/problem_lookup.hpp"
#include "env/problems.hpp"

namespace coevo::engine {
namespace {

namespace fs = std::filesystem;

bool is_keyword(const std::string& pair) {
    return pair == "seed" || pair == "shipped";
}

bool present(const fs::path& path) {
    std::error_code unreadable;
    return fs::exists(path, unreadable);
}

bool is_run(const fs::path& folder) {
    return present(folder / "run.db") || present(folder / "best");
}

/// The two halves of `RUN:11+12`.
struct RunOperators {
    std::string run;
    std::string numbers;
};

/// Nothing unless a run folder stands before the last colon. A path that exists is never split.
std::optional<RunOperators> split_operators(const std::string& pair) {
    const std::size_t colon = pair.rfind(':');
    if (colon == 0 || colon == std::string::npos || present(pair)) return std::nullopt;
    if (!holds_run(pair.substr(0, colon))) return std::nullopt;
    return RunOperators{pair.substr(0, colon), pair.substr(colon + 1)};
}

OperatorRecord operator_of(const RunRecord& run, std::string_view number, const std::string& pair) {
    OperatorId id = 0;
    const char* end = number.data() + number.size();
    if (const auto read = std::from_chars(number.data(), end, id);
        read.ec != std::errc() || read.ptr != end)
        throw InputError(fmt::format("{}: '{}' is not an operator's number; write it like {}:11+12",
                                     pair, number, run.folder().string()));
    if (auto record = run.find_operator(id)) return *std::move(record);
    throw InputError(fmt::format("{0} has no operator {1}; list them with: coevo-jit show {0}",
                                 run.folder().string(), id));
}

Pair load_operators(const std::string& pair, const RunOperators& named, const ProblemPtr& problem) {
    const RunRecord run(named.run);
    const std::vector<std::string>& components = run.info().components;
    if (!std::ranges::equal(components, problem->spec().components, {}, {}, &Component::name))
        throw InputError(fmt::format("{} is a run of {}, so its operators do not suit {}",
                                     named.run, run.info().problem, problem->spec().name));
    if (named.numbers.empty())
        throw InputError(fmt::format("{0} names no operator; write it like {0}11+12", pair));
    TeamIds ids(components.size());
    for (const auto word : std::views::split(named.numbers, '+')) {
        const OperatorRecord record = operator_of(run, {word.begin(), word.end()}, pair);
        OperatorId& id = ids.at(record.component);
        if (id != 0)
            throw InputError(fmt::format("{}: {} and {} are both {} operators; name one of each",
                                         pair, id, record.id, components[record.component]));
        id = record.id;
    }
    Team team;
    for (std::size_t component = 0; component < ids.size(); ++component) {
        if (ids[component] == 0) ids[component] = run.best_team().at(component);
        team.push_back(run.find_operator(ids[component]).value().source);
    }
    return {problem, std::move(team), pair, {}, named.run, std::move(ids)};
}

fs::path sources_of(const std::string& pair) {
    std::error_code unreadable;
    if (!fs::is_directory(pair, unreadable))
        throw InputError(pair +
                         " is not a folder; a PAIR is a run folder, RUN:11+12 for operators of "
                         "a run, a folder of operator sources, seed or shipped");
    if (!is_run(pair)) return pair;
    const fs::path best = fs::path(pair) / "best";
    if (!present(best))
        throw InputError(fmt::format(
            "{0} has no best pair yet; continue the run with: coevo-jit resume {0}", pair));
    return best;
}

std::string file_names(const ProblemSpec& spec) {
    std::vector<std::string> names;
    for (const Component& component : spec.components) names.push_back(component.name + ".cpp");
    return fmt::format("{}", fmt::join(names, " and "));
}

Team read_team(const ProblemSpec& spec, const fs::path& folder) {
    Team team;
    for (const Component& component : spec.components) {
        const fs::path file = folder / (component.name + ".cpp");
        if (!present(file))
            throw InputError(fmt::format("{} is missing; a {} pair is a folder with {}",
                                         file.string(), spec.name, file_names(spec)));
        team.push_back(decode_text(read_file(file), file));
    }
    return team;
}

Team seed_team(const ProblemSpec& spec) {
    Team team;
    for (const Component& component : spec.components) {
        if (component.seeds.empty())
            throw InputError(spec.name + " has no seed operator for " + component.name);
        team.push_back(component.seeds.front().source);
    }
    return team;
}

std::vector<std::string_view> tokens_of(std::string_view source) {
    std::vector<std::string_view> tokens;
    for (const CppToken& token : cpp_tokens(source))
        if (token.kind != CppToken::comment) tokens.push_back(token.text);
    return tokens;
}

/// The only component that fits, or -1.
template <class Fits>
int only_component(const ProblemSpec& spec, Fits fits) {
    if (std::ranges::count_if(spec.components, fits) != 1) return -1;
    return static_cast<int>(std::ranges::find_if(spec.components, fits) - spec.components.begin());
}

}  // namespace

bool names_pair(const std::string& pair) {
    std::error_code unreadable;
    return is_keyword(pair) || fs::is_directory(pair, unreadable) || split_operators(pair);
}

ProblemPtr problem_of_pair(const std::string& pair, const StopToken& stop) {
    if (is_keyword(pair)) return nullptr;
    if (const auto named = split_operators(pair))
        return find_problem(RunRecord(named->run).problem_argument(), stop);
    const fs::path sources = sources_of(pair);
    // The second is for RUN/best named directly.
    for (const fs::path& run : {fs::path(pair), sources / ".."})
        if (present(run / "run.db") && present(run / "problem"))
            return find_problem((run / "problem").lexically_normal(), stop);
    for (const ProblemPtr& problem : builtin_problems()) {
        const auto has_file = [&](const Component& component) {
            return present(sources / (component.name + ".cpp"));
        };
        if (std::ranges::all_of(problem->spec().components, has_file)) return problem;
    }
    return nullptr;
}

Pair load_pair(const std::string& pair, ProblemPtr problem, Log& log, const StopToken& stop) {
    if (!problem) problem = problem_of_pair(pair, stop);
    if (!problem)
        throw InputError(
            fmt::format("cannot tell which problem the pair {} is for; name it with "
                        "--problem",
                        pair));
    const ProblemSpec& spec = problem->spec();
    if (pair == "shipped" && !spec.shipped.empty())
        return {problem, read_team(spec, spec.shipped), pair, spec.shipped};
    if (pair == "shipped") log.warn(spec.name + " ships no evolved pair, so its seed pair is used");
    if (is_keyword(pair)) return {problem, seed_team(spec), "seed"};
    if (const auto named = split_operators(pair)) return load_operators(pair, *named, problem);
    const fs::path sources = sources_of(pair);
    return {problem, read_team(spec, sources), pair, sources, is_run(pair) ? pair : ""};
}

int component_of(const ProblemSpec& spec, const fs::path& file, const std::string& source) {
    const std::vector<std::string_view> tokens = tokens_of(source);
    const auto defined = [&](const Component& component) {
        return std::ranges::find(tokens, component.function) != tokens.end();
    };
    const auto named = [&](const Component& component) {
        return file.stem().string().find(component.name) != std::string::npos;
    };
    const auto returned = [&](const Component& component) {
        for (std::size_t at = 0; at + 2 < tokens.size(); ++at) {
            if (tokens[at] != component.result || tokens[at + 2] != "(") continue;
            const auto open = tokens.begin() + static_cast<std::ptrdiff_t>(at);
            const auto close = std::find(open, tokens.end(), ")");
            if (std::find(open, close, "FastEnv") != close) return true;
        }
        return false;
    };
    for (const int component : {only_component(spec, defined), only_component(spec, named),
                                only_component(spec, returned)})
        if (component >= 0) return component;
    return spec.components.size() == 1 ? 0 : -1;
}

}  // namespace coevo::engine
