#include "llm/http/transport.hpp"

#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <memory>

#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

Failure connection_failure(CURLcode code, std::string_view detail) {
    const std::string cause(detail.empty() ? curl_easy_strerror(code) : detail);
    switch (code) {
        case CURLE_PEER_FAILED_VERIFICATION:
        case CURLE_SSL_CACERT_BADFILE:
            return {Failure::lasting,
                    cause + "; model.ca_file names the certificate of a private authority"};
        case CURLE_URL_MALFORMAT:
        case CURLE_UNSUPPORTED_PROTOCOL:
            return {Failure::lasting, cause + "; check --base-url"};
        case CURLE_COULDNT_RESOLVE_PROXY:
        case CURLE_COULDNT_RESOLVE_HOST:
        case CURLE_COULDNT_CONNECT:
        case CURLE_OPERATION_TIMEDOUT:
        case CURLE_SSL_CONNECT_ERROR:
            return {Failure::doubtful,
                    cause + "; check --base-url, the proxy, and that the server is running"};
        default:
            return {Failure::passing, "the connection broke: " + cause};
    }
}

/// One request on a multi handle, which unlike curl_easy_perform lets us poll a stop token.
class Session {
public:
    Session(const HttpRequest& request, const ModelSettings& settings,
            const std::function<bool(std::string_view)>& take)
        : settings_(settings), take_(take) {
        static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
        easy_.reset(curl_easy_init());
        multi_.reset(curl_multi_init());
        if (started != CURLE_OK || !easy_ || !multi_) throw OutsideError("cannot start libcurl");
        for (const std::string& header : request.headers)
            headers_.reset(curl_slist_append(headers_.release(), header.c_str()));
        set(CURLOPT_URL, request.url.c_str());
        set(CURLOPT_PROTOCOLS_STR, "http,https");
        set(CURLOPT_HTTPHEADER, headers_.get());
        set(CURLOPT_POSTFIELDS, request.body.c_str());
        set(CURLOPT_USERAGENT, "coevo-jit/" COEVO_VERSION);
        set(CURLOPT_NOSIGNAL, 1L);
        set(CURLOPT_TCP_KEEPALIVE, 1L);
        set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
        set(CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(settings.connect_seconds * 1000));
        set(CURLOPT_ERRORBUFFER, detail_);
        set(CURLOPT_HEADERFUNCTION, &on_header);
        set(CURLOPT_HEADERDATA, this);
        set(CURLOPT_WRITEFUNCTION, &on_body);
        set(CURLOPT_WRITEDATA, this);
        if (!settings.ca_file.empty()) set(CURLOPT_CAINFO, settings.ca_file.c_str());
        if (!settings.proxy.empty()) {
            set(CURLOPT_PROXY, settings.proxy.c_str());
            set(CURLOPT_NOPROXY, "");
        } else if (contains_any(request.url, {"://localhost:", "://127.0.0.1:", "://[::1]:"})) {
            set(CURLOPT_NOPROXY, "*");  // The environment's proxy cannot reach this machine.
        }
        curl_multi_add_handle(multi_.get(), easy_.get());
    }
    ~Session() { curl_multi_remove_handle(multi_.get(), easy_.get()); }
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    Transfer run(const StopToken& stop) {
        for (const Stopwatch total; !transfer_.failure;) {
            stop.throw_if_requested();
            int running = 0;
            if (const CURLMcode code = curl_multi_perform(multi_.get(), &running); code != CURLM_OK)
                throw OutsideError(std::string("libcurl: ") + curl_multi_strerror(code));
            if (const CURLMsg* ended = curl_multi_info_read(multi_.get(), &running)) {
                if (ended->data.result != CURLE_OK && !satisfied_)
                    transfer_.failure = connection_failure(ended->data.result, detail_);
                break;
            }
            if (total.seconds() > settings_.total_seconds)
                time_out("no whole reply within", settings_.total_seconds, "total");
            else if (settings_.stream && silence_.seconds() > settings_.idle_seconds)
                time_out("the server was silent for", settings_.idle_seconds, "idle");
            else
                curl_multi_poll(multi_.get(), nullptr, 0, 50, nullptr);
        }
        long status = 0;
        curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &status);
        transfer_.status = static_cast<int>(status);
        return transfer_;
    }

private:
    template <class Value>
    void set(CURLoption option, Value value) {
        if (const CURLcode code = curl_easy_setopt(easy_.get(), option, value); code != CURLE_OK)
            throw OutsideError(fmt::format("libcurl refuses option {}: {}",
                                           static_cast<int>(option), curl_easy_strerror(code)));
    }

    void time_out(std::string_view cause, double seconds, std::string_view setting) {
        transfer_.fell_silent = setting == "idle";
        transfer_.failure = {Failure::overdue,
                             fmt::format("{} {} s (model.{}_seconds)", cause, seconds, setting)};
    }

    static std::size_t on_header(char* data, std::size_t, std::size_t size, void* self) {
        Session& session = *static_cast<Session*>(self);
        session.silence_ = {};
        const std::string_view line(data, size);
        const std::size_t colon = line.find(':');
        if (colon != std::string_view::npos && session.transfer_.headers.size() < 200)
            session.transfer_.headers[lower(line.substr(0, colon))] = trim(line.substr(colon + 1));
        return size;
    }

    static std::size_t on_body(char* data, std::size_t, std::size_t size, void* self) {
        Session& session = *static_cast<Session*>(self);
        session.silence_ = {};
        session.satisfied_ = !session.take_({data, size});
        return session.satisfied_ ? 0 : size;
    }

    const ModelSettings& settings_;
    const std::function<bool(std::string_view)>& take_;
    char detail_[CURL_ERROR_SIZE] = {};
    Transfer transfer_;
    Stopwatch silence_;
    bool satisfied_ = false;
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{nullptr,
                                                                         curl_slist_free_all};
    std::unique_ptr<CURLM, decltype(&curl_multi_cleanup)> multi_{nullptr, curl_multi_cleanup};
    std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> easy_{nullptr, curl_easy_cleanup};
};

}  // namespace

std::string Transfer::header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
}

Transfer post(const HttpRequest& request, const ModelSettings& settings, const StopToken& stop,
              const std::function<bool(std::string_view)>& take) {
    return Session(request, settings, take).run(stop);
}

std::optional<double> seconds_until(const std::string& date) {
    const std::time_t moment = curl_getdate(date.c_str(), nullptr);
    if (moment < 0) return std::nullopt;
    return std::max(0.0, std::difftime(moment, std::time(nullptr)));
}

}  // namespace coevo::llm
