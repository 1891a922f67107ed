#include "llm/http/service.hpp"

#include <fmt/core.h>

#include <atomic>
#include <bit>
#include <mutex>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "llm/http/failure.hpp"
#include "llm/http/request.hpp"
#include "llm/lines.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

/// Tokenizers stay well within a third of the estimate. A count that is a power of two, as context
/// sizes are, needs to fall short by less.
bool counts_too_few(std::int64_t counted, std::int64_t expected) {
    if (expected <= 2000 || counted == 0) return false;
    const bool round = std::has_single_bit(static_cast<std::uint64_t>(counted));
    return counted < (round ? expected * 9 / 10 : expected * 2 / 3);
}

class Service : public Responder {
public:
    Service(Endpoint endpoint, ModelSettings settings, Log& log)
        : endpoint_(std::move(endpoint)),
          settings_(std::move(settings)),
          log_(log),
          dialect_(guess_dialect(endpoint_, settings_)),
          idle_seconds_(settings_.idle_seconds),
          local_(endpoint_.provider->local) {
        check_extra_body(settings_);
        if (!settings_.ca_file.empty() && !contains(read_file(settings_.ca_file), "-----BEGIN"))
            throw InputError(settings_.ca_file + ": model.ca_file must hold PEM certificates");
    }

    bool is_local_server() const override { return local_; }

    Exchange respond(const Prompt& prompt, const WriteRequest& request) override {
        while (true) {
            const Dialect dialect = current_dialect();
            ModelSettings deadlines = settings_;
            deadlines.stream = dialect.stream;
            deadlines.idle_seconds = idle_seconds_;
            const HttpRequest sent = make_request(endpoint_, dialect, settings_, prompt);
            ResponseReader reader;
            const Transfer transfer =
                post(sent, deadlines, request.stop,
                     [&](std::string_view bytes) { return reader.feed(bytes); });
            Response response = reader.finish();
            if (adapt(dialect, transfer, response)) continue;

            if (response.from_ollama || contains(transfer.header("server"), "llama.cpp"))
                local_ = true;
            // A model that reasons in silence would take as long again, and be paid for again.
            if (transfer.fell_silent && response.text.empty() && response.reasoning.empty())
                idle_seconds_ = std::max<double>(idle_seconds_, 2 * deadlines.idle_seconds);
            const bool ollama = response.from_ollama || endpoint_.provider->name == "ollama";
            Exchange exchange = judge(endpoint_, transfer, std::move(response));
            if (!exchange.failure) check_prompt_was_read(prompt, ollama, exchange);
            if (exchange.failure) exchange.failure->message.insert(0, sent.url + ": ");
            return exchange;
        }
    }

private:
    Dialect current_dialect() {
        const std::lock_guard lock(mutex_);
        return dialect_;
    }

    /// True when the request's form was refused, and there is another to try.
    bool adapt(Dialect used, const Transfer& transfer, const Response& response) {
        const int status = effective_status(transfer, response);
        if (status != 400 && status != 404 && status != 422) return false;
        const ServiceError error = error_of(response);
        const std::lock_guard lock(mutex_);
        const bool outdated = used != dialect_;  // Another request has met a refusal meanwhile.
        const std::string change = adapt_dialect(used, error, settings_);
        if (change.empty()) return false;
        if (outdated) return true;
        dialect_ = used;
        log_.note(fmt::format("{}: the server says \"{}\"; {}", endpoint_.writer_name(),
                              shorten(quote_safely(error.message), 160), change));
        return true;
    }

    /// Ollama drops the start of a prompt that exceeds its context, and only its count tells.
    /// Other servers, and counts below any context size, may just leave out what was cached.
    void check_prompt_was_read(const Prompt& prompt, bool ollama, Exchange& exchange) {
        constexpr std::int64_t least_kept = 1024;
        const std::int64_t counted = exchange.reply.usage.input_tokens;
        if (!counts_too_few(counted, prompt.estimated_tokens())) return;
        const bool certain = ollama && counted >= least_kept;
        const std::string message = fmt::format(
            "the server counted {} tokens in a prompt of about {}, so it {} cutting prompts "
            "short; raise its context size (for Ollama, start it with OLLAMA_CONTEXT_LENGTH=32768)",
            counted, prompt.estimated_tokens(), certain ? "is" : "may be");
        if (certain)
            exchange.failure = {Failure::prompt_or_setting, message};
        else if (!warned_.exchange(true))
            log_.warn(endpoint_.writer_name() + ": " + message);
    }

    const Endpoint endpoint_;
    const ModelSettings settings_;
    Log& log_;

    std::mutex mutex_;
    Dialect dialect_;
    std::atomic<double> idle_seconds_;
    std::atomic<bool> local_;
    std::atomic<bool> warned_ = false;
};

}  // namespace

std::unique_ptr<Responder> make_service(const Endpoint& endpoint, const ModelSettings& settings,
                                        Log& log) {
    return std::make_unique<Service>(endpoint, settings, log);
}

}  // namespace coevo::llm
