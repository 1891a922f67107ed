#include "llm/prompt/prompter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "core/records.hpp"
#include "llm/composer/derivation.hpp"
#include "llm/composer/dice.hpp"
#include "llm/lines.hpp"
#include "llm/prompt/api.hpp"
#include "llm/prompt/evidence.hpp"

namespace coevo::llm {
namespace {

namespace fs = std::filesystem;

constexpr int long_parent_lines = 40;

std::string flag(bool value) {
    return value ? "yes" : "";
}

std::string signature(const Component& component) {
    return fmt::format("{} {}({})", component.result, component.function, component.parameters);
}

std::string shown_source(const std::string& source) {
    return std::string(trim_end(without_notes(source)));
}

void add_line(std::string& text, const std::string& line) {
    text.append(text.empty() ? "" : "\n").append(line);
}

std::string bullets(const std::vector<std::string>& lines) {
    std::string text;
    for (const std::string& line : lines) add_line(text, "- " + line);
    return text;
}

std::string measurements(const OperatorView& view) {
    std::string text = view.score ? fmt::format("score {:.5g}", *view.score) : "no score yet";
    if (view.rank > 0) text += fmt::format(", rank {}", view.rank);
    if (view.work_share > 0)
        text +=
            fmt::format("; {:.3g}% of its calls improved the solution; it used {:.0f}% of the work",
                        100 * view.acceptance_rate, 100 * view.work_share);
    if (view.faults > 0)
        text += fmt::format("; {} faults, the last: {}", view.faults,
                            shorten(trim(view.last_fault), 300));
    return text;
}

Fields operator_fields(const OperatorView& view, const Component& component) {
    return {{"component", component.name},
            {"idea", view.idea},
            {"measurements", measurements(view)},
            {"evidence", bullets(view.evidence)},
            {"source", shown_source(view.source)}};
}

void check_names(const fs::path& overrides, const fs::path& defaults) {
    if (!fs::is_directory(overrides))
        throw InputError(overrides.string() + ": model.prompt_dir names no folder");
    for (const fs::directory_entry& entry : fs::directory_iterator(overrides)) {
        const fs::path& file = entry.path();
        const bool ignored = file.stem() == "README" || file.stem().string().starts_with('.');
        if (file.extension() == ".md" && !ignored && !fs::exists(defaults / file.filename()))
            throw InputError(file.string() + ": there is no template of this name in " +
                             defaults.string());
    }
}

}  // namespace

Prompter::Prompter(ProblemSpec problem, const fs::path& overrides, int evidence_tokens)
    : problem_(std::move(problem)),
      evidence_tokens_(evidence_tokens),
      api_(describe_api(problem_, true)),
      api_without_tools_(describe_api(problem_, false)) {
    const fs::path defaults = resource_dir() / "prompts/cpp";
    if (!overrides.empty()) check_names(overrides, defaults);
    const auto locate = [&](const std::string& name) {
        const fs::path own = overrides / (name + ".md");
        return !overrides.empty() && fs::exists(own) ? own : defaults / own.filename();
    };
    const auto read = [](const fs::path& file) { return decode_text(read_file(file), file); };
    const auto load = [&](const std::string& name, const Fields& known) {
        templates_.emplace(name, Template(read(locate(name)), locate(name), known));
    };
    load("system", system_fields({}));
    load("operator", operator_fields({}, {}));
    for (const char* name : {"context", "create", "tune", "redesign", "crossover", "joint",
                             "stalled", "lessons", "repair"})
        load(name, task_fields({}));
    const std::string directions = read(locate("directions"));
    for (const std::string_view line : split_lines(directions))
        if (!trim(line).empty()) directions_.emplace_back(trim(line));
}

Prompt Prompter::prompt(const WriteRequest& request) const {
    const Fields fields = task_fields(within_budget(request, evidence_tokens_));
    std::string task = templates_.at("context").fill(fields) + "\n\n" +
                       templates_.at(std::string(action_name(request.action))).fill(fields) + "\n";
    if (request.contrast) task += "\n" + templates_.at("lessons").fill(fields) + "\n";
    if (request.stalled && !request.failed)
        task += "\n" + templates_.at("stalled").fill(fields) + "\n";
    if (request.failed) task += "\n" + templates_.at("repair").fill(fields) + "\n";
    return {templates_.at("system").fill(system_fields(request)) + "\n", task};
}

Fields Prompter::system_fields(const WriteRequest& request) const {
    std::string components;
    for (const Component& component : problem_.components)
        components += fmt::format("### The {} operator\n\n`{}`\n\n{}\n\n", component.name,
                                  signature(component), trim(component.description));
    return {{"title", problem_.title},
            {"goal", problem_.maximise ? "maximised" : "minimised"},
            {"problem", std::string(trim(problem_.description))},
            {"components", std::string(trim(components))},
            {"api", request.tools ? api_ : api_without_tools_},
            {"built_in", flag(problem_.folder.empty())},
            {"tools", flag(request.tools)},
            {"shared", flag(request.shared)},
            {"wants_lesson", flag(request.wants_lesson)}};
}

std::string Prompter::show(const std::vector<OperatorView>& views) const {
    std::string text;
    for (const OperatorView& view : views)
        text += templates_.at("operator")
                    .fill(operator_fields(view, problem_.components.at(view.component))) +
                "\n\n";
    return std::string(trim(text));
}

std::string Prompter::show_once(const OperatorView& view, const WriteRequest& request) const {
    for (const auto* views : {&request.parents, &request.partners})
        for (const OperatorView& shown : *views)
            if (shown.component == view.component && shown.source == view.source)
                return fmt::format("### {}: {}\n\nIt is shown above.",
                                   problem_.components.at(view.component).name, view.idea);
    return show({view});
}

Fields Prompter::task_fields(const WriteRequest& request) const {
    std::string names, signatures, others, direction;
    for (const int index : request.components) {
        const Component& component = problem_.components.at(index);
        names += (names.empty() ? "" : " and ") + component.name;
        add_line(signatures, "    " + signature(component));
    }
    for (const OperatorView& view : request.others)
        add_line(others, fmt::format("- {}: {} ({})", problem_.components.at(view.component).name,
                                     view.idea, measurements(view)));
    // Requests that are otherwise equal would get much the same operator.
    if (!directions_.empty() && !request.failed)
        direction = directions_[Dice(request.seed).below(directions_.size())];
    const bool long_parent =
        std::any_of(request.parents.begin(), request.parents.end(), [](const OperatorView& view) {
            return std::count(view.source.begin(), view.source.end(), '\n') > long_parent_lines;
        });

    const std::optional<Contrast>& contrast = request.contrast;
    const FailedAttempt failed = request.failed.value_or(FailedAttempt{});
    std::string failed_code;
    for (const std::string& source : failed.sources)
        add_line(failed_code, "```cpp\n" + shown_source(source) + "\n```");
    return {{"component", names},
            {"signature", signatures},
            {"parents", show(request.parents)},
            {"long_parent", flag(long_parent)},
            {"partners", show(request.partners)},
            {"others", others},
            {"lessons", bullets(request.lessons)},
            {"failed_ideas", bullets(request.failed_ideas)},
            {"budget", request.budget},
            {"course", bullets(request.course)},
            {"better", contrast ? show_once(contrast->better, request) : ""},
            {"worse", contrast ? show_once(contrast->worse, request) : ""},
            {"contrast_lead", contrast ? contrast->lead : ""},
            {"most_lessons", contrast ? std::to_string(contrast->most_lessons) : ""},
            {"direction", direction},
            {"failed_component",
             request.failed ? problem_.components.at(std::max(failed.component, 0)).name : ""},
            {"failed_code", failed_code},
            {"failed_reply", is_one_of(failed.rejection.stage, {"extract", cut_off_stage})
                                 ? shorten(trim(failed.reply), 6000)
                                 : ""},
            {"stage", failed.rejection.stage},
            {"error", shorten(trim_end(failed.rejection.message), 3000)},
            {"repeat", flag(failed.rejection.stage == "repeat")}};
}

}  // namespace coevo::llm
