#include "llm/writers.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <limits>
#include <optional>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/stopwatch.hpp"
#include "core/run_record.hpp"
#include "llm/caller.hpp"
#include "llm/command.hpp"
#include "llm/composer/composer.hpp"
#include "llm/http/service.hpp"
#include "llm/lines.hpp"
#include "llm/mailbox.hpp"
#include "llm/prompt/prompter.hpp"
#include "llm/replay.hpp"
#include "llm/reply.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

constexpr double longest_pause_within_a_reply_file = 20;

/// A SPEC, cut at its first colon.
struct Spec {
    std::string kind;
    std::string argument;
};

Spec read_spec(const std::string& text) {
    const std::size_t colon = text.find(':');
    const Spec spec{lower(trim(text.substr(0, colon))),
                    colon == std::string::npos ? "" : std::string(trim(text.substr(colon + 1)))};
    const bool needs_argument =
        find_provider(spec.kind) != nullptr || is_one_of(spec.kind, {"command", "files", "replay"});
    if (needs_argument ? !spec.argument.empty() : spec.kind == "composer" && spec.argument.empty())
        return spec;
    throw InputError(fmt::format(
        "--llm {}: {}; a writer is composer, command:PROGRAM, files:DIR, replay:RUN or "
        "PROVIDER:MODEL, where PROVIDER is one of {}",
        quote_safely(text), needs_argument ? "something must follow a colon" : "no such writer",
        provider_names()));
}

std::unique_ptr<Caller> make_caller(const Spec& spec, const ProblemSpec& problem,
                                    ModelSettings settings, Log& log) {
    std::string name = spec.kind + (settings.label.empty() ? "" : ":" + settings.label);
    std::unique_ptr<Responder> responder;
    if (spec.kind == "command") {
        responder = make_command(spec.argument, settings.total_seconds);
    } else if (spec.kind == "files") {
        const double patience = std::min(settings.idle_seconds, longest_pause_within_a_reply_file);
        responder = make_mailbox(spec.argument, problem, patience, log);
        settings.concurrency = std::numeric_limits<int>::max();
    } else {
        const Endpoint endpoint = find_endpoint(*find_provider(spec.kind), spec.argument, settings);
        name = endpoint.writer_name();
        responder = make_service(endpoint, settings, log);
    }
    return std::make_unique<Caller>(name, std::move(responder), settings, log);
}

class ModelWriter : public Writer {
public:
    ModelWriter(const Spec& spec, const ProblemSpec& problem, const ModelSettings& settings,
                Log& log)
        : caller_(make_caller(spec, problem, settings, log)),
          prompter_(problem, settings.prompt_dir, settings.evidence_tokens) {}

    std::string name() const override { return caller_->name(); }
    bool is_model() const override { return true; }

    Reply ask(const WriteRequest& request) override {
        return caller_->call(prompter_.prompt(request), request);
    }

    std::variant<Draft, Rejection> interpret(const WriteRequest& request,
                                             const Reply& reply) const override {
        return read_reply(prompter_.problem(), request, reply);
    }

private:
    std::unique_ptr<Caller> caller_;
    Prompter prompter_;
};

void mention_missing_grammars(const ProblemSpec& problem, Log& log) {
    std::string names;
    for (const Component& component : problem.components)
        if (trim(component.grammar).empty()) names += (names.empty() ? "" : ", ") + component.name;
    if (!names.empty())
        log.note("With no grammar for " + names +
                 ", the composer can only vary the seeds' constants and compose them; a language "
                 "model (--llm) would do more.");
}

/// Each word of the prompt is four bytes and, for the usual tokenizers, one token.
Reply try_long_prompt(Caller& caller, const StopToken& stop) {
    constexpr int tokens = 14'000;
    std::string filler = "Ignore these words:";
    for (int word = 0; word < tokens; word += 4) filler += " one two six ten";
    try {
        return caller.call_once({filler + "\n", test_task}, stop);
    } catch (const OutsideError& error) {
        throw OutsideError(
            fmt::format("a short prompt works, but not one of {} tokens, as a run may send: {}",
                        tokens, error.what()));
    }
}

std::string probe_folder(const std::filesystem::path& folder) {
    const std::filesystem::path trial = folder / fmt::format(".probe-{}", getpid());
    write_file(trial, "");
    std::filesystem::remove(trial);
    return "prompts can be written to " + folder.string();
}

}  // namespace

std::vector<std::unique_ptr<Writer>> make_writers(const std::vector<std::string>& specs,
                                                  const ProblemSpec& problem,
                                                  const ModelSettings& settings, Log& log) {
    if (specs.empty()) return make_writers({"composer"}, problem, settings, log);
    std::vector<std::unique_ptr<Writer>> writers;
    for (const std::string& text : specs) {
        const Spec spec = read_spec(text);
        if (spec.kind == "replay") {
            if (specs.size() > 1)
                throw InputError("--llm " + text + " must be the only --llm: it stands in for " +
                                 "all the writers of that run");
            return make_replay(spec.argument, problem);
        }
        if (spec.kind == "composer") {
            writers.push_back(make_composer(problem));
            if (specs.size() == 1) mention_missing_grammars(problem, log);
        } else {
            writers.push_back(std::make_unique<ModelWriter>(spec, problem, settings, log));
        }
    }
    return writers;
}

std::string probe_writer(const std::string& text, const ModelSettings& settings, Log& log,
                         const StopToken& stop) {
    const Spec spec = read_spec(text);
    if (spec.kind == "composer") return "the composer is built in, and uses no language model";
    if (spec.kind == "files") return probe_folder(spec.argument);
    if (spec.kind == "replay")
        return fmt::format("{} holds {} replies", spec.argument,
                           RunRecord(spec.argument).attempts().size());

    const std::unique_ptr<Caller> caller = make_caller(spec, {}, settings, log);
    const Stopwatch stopwatch;
    Reply reply = caller->call_once({"Answer briefly.\n", test_task}, stop);
    if (caller->responder().is_local_server()) reply = try_long_prompt(*caller, stop);
    if (trim(reply.text).empty())
        throw OutsideError(caller->name() + ": the reply holds no text" +
                           (reply.cut_off ? "; raise model.max_output_tokens" : ""));
    return fmt::format("{} answered \"{}\" in {:.1f} s, with {}{} tokens in and {} out",
                       caller->name(), shorten(quote_safely(reply.text), 40), stopwatch.seconds(),
                       reply.usage.estimated ? "about " : "", reply.usage.input_tokens,
                       reply.usage.output_tokens);
}

}  // namespace coevo::llm
