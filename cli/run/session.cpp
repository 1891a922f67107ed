#include "cli/run/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/machine_failure.hpp"
#include "cli/run/live_view.hpp"
#include "cli/terminal.hpp"
#include "core/run_record.hpp"
#include "llm/composer/family.hpp"
#include "llm/writers.hpp"

namespace coevo::cli {
namespace {

std::string how_to_continue(const std::filesystem::path& folder) {
    return "continue the run with: coevo-jit resume " + shell_word(folder);
}

OutsideError resumable_failure(const std::exception& error, const std::string& hint) {
    return OutsideError(
        fmt::format("{}\nnothing is lost; once that is mended, {}", explain(error), hint));
}

/// Records why the run stopped, and returns the hint for the user.
std::string wind_up(RunStore& store, const char* status) {
    try {
        store.set_status(status);
    } catch (const std::exception& error) {
        warn(std::string("the run's status was not stored: ") + error.what());
    }
    try_report(store.folder());
    return how_to_continue(store.folder());
}

}  // namespace

Writers hire_writers(const Settings& settings, const ProblemSpec& spec, RunInfo& info) {
    Writers writers = llm::make_writers(settings.llm, spec, settings.model, terminal_log());
    info.writers.clear();
    info.writer_is_model.clear();
    for (const auto& writer : writers) {
        const std::string name = writer->name();
        if (settings.limits.max_cost > 0 && writer->is_model() &&
            !settings.model.prices.contains(name))
            throw InputError(fmt::format(
                "--max-cost cannot be kept without the price of {0}; give it, for a million "
                "tokens, as in: --set 'prices={{\"{0}\" = {{input = 0.4, output = 2.4}}}}'",
                name));
        info.writers.push_back(name);
        info.writer_is_model.push_back(writer->is_model());
        info.used_model = info.used_model || writer->is_model();
    }
    return writers;
}

RunStore create_run(const std::filesystem::path& folder, const NewRun& run, const StopToken& stop) {
    try {
        return {folder, run, {&terminal_log(), stop}};
    } catch (const InputError&) {
        throw;
    } catch (const std::exception& error) {
        if (!holds_run(folder)) throw;
        throw resumable_failure(error, how_to_continue(folder));
    }
}

void carry_out(RunStore& store, const Problem& problem, Evaluator& evaluator,
               const Writers& writers, const StopToken& stop) {
    const RunInfo& info = store.info();
    note(fmt::format("{}: {}, written by {}{}, {} at a time", store.folder().string(), info.title,
                     fmt::join(info.writers, " and "),
                     info.used_model ? "" : " (no language model is used)", evaluator.slots()));
    std::vector<Writer*> borrowed;
    for (const auto& writer : writers) borrowed.push_back(writer.get());
    try {
        std::vector<FamilyForms> grammars;
        if (std::ranges::count(info.writer_is_model, false) > 0)
            grammars = llm::grammar_families(problem.spec(), store.settings().ablation.tools);
        Evolution evolution(store, problem, evaluator, borrowed, std::move(grammars), stop);
        LiveView view(evolution, store);
        evolution.run([&](const GenerationRecord& record) { view.generation_done(record); });
    } catch (const Interrupted&) {
        throw Interrupted("interrupted; " + wind_up(store, "interrupted"));
    } catch (const InputError&) {
        wind_up(store, "failed");
        throw;
    } catch (const std::exception& error) {
        throw resumable_failure(error, wind_up(store, "failed"));
    }
}

std::string shell_word(const std::string& text) {
    const auto plain = [](unsigned char c) {
        return std::isalnum(c) != 0 || std::string_view("_-+./:@").find(c) != std::string::npos;
    };
    if (std::ranges::all_of(text, plain)) return text;
    std::string quoted = "'";
    for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return quoted + "'";
}

}  // namespace coevo::cli
