#include "cluster/rank_server.hpp"

#include <cstdlib>
#include <future>
#include <map>

#include "base/codec.hpp"
#include "base/digest.hpp"
#include "base/files.hpp"
#include "base/machine_failure.hpp"
#include "cluster/requests.hpp"
#include "engine/user/user_problem.hpp"
#include "env/problems.hpp"

namespace coevo::cluster {
namespace {

namespace fs = std::filesystem;

/// Where a rank keeps its copy of a user's problem.
class ScratchFolder {
public:
    ScratchFolder() {
        std::string name = fs::temp_directory_path() / "coevo-jit-rank-XXXXXX";
        require(mkdtemp(name.data()) ? 0 : -1, "cannot make a temporary folder");
        path_ = name;
    }
    ~ScratchFolder() {
        std::error_code ignored;
        fs::remove_all(path_, ignored);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    const fs::path& path() const { return path_; }

private:
    fs::path path_;
};

class RankServer {
public:
    RankServer(Link& link, const StopToken& stop) : link_(link), stop_(stop) {}
    /// Requests that still run are of no use to anyone.
    ~RankServer() { stop_.request(); }
    RankServer(const RankServer&) = delete;
    RankServer& operator=(const RankServer&) = delete;

    /// Requests are taken in sequence, since a later one relies on what an earlier one brought.
    void take(Request request) {
        if (request.work == Request::Work::set_up)
            return respond(attempt(request.number, [&] { return set_up(request.setup); }));
        if (request.work == Request::Work::cancel) {
            if (running_.contains(request.number)) running_.at(request.number).stop.request();
            return;
        }
        adopt_objects(*evaluator_, request);
        const LazyInstance instance =
            request.work == Request::Work::run ? keep(std::move(request.instance)) : LazyInstance();
        std::erase_if(running_, [](const auto& each) {
            return each.second.work.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
        });
        const std::uint64_t number = request.number;
        try {
            running_.emplace(number, start(std::move(request), instance));
        } catch (const std::system_error& error) {
            respond({number, Response::Failure::outside, explain(error)});
        }
    }

private:
    /// Read by the first request that needs it.
    using LazyInstance = std::shared_future<InstancePtr>;

    struct Running {
        StopSource stop;
        std::future<void> work;
    };

    Running start(Request request, const LazyInstance& instance) {
        const StopSource stop(stop_.token());
        auto work = [this, stop, instance, request = std::move(request)] {
            respond(attempt(request.number, [&] {
                return carry_out(*evaluator_, request, instance.valid() ? instance.get() : nullptr,
                                 stop.token());
            }));
        };
        return {stop, std::async(std::launch::async, std::move(work))};
    }

    Response set_up(const Setup& setup) {
        running_.clear();
        instances_.clear();
        evaluator_.reset();
        if (setup.files.empty()) {
            problem_ = builtin_problem(setup.problem);
        } else {
            user::write_problem_files(folder_.emplace().path(), setup.files);
            problem_ = engine::load_user_problem(folder_->path(), stop_.token());
        }
        evaluator_.emplace(problem_, setup.jobs > 0 ? setup.jobs : link_.cpus(), setup.no_tools);
        return {.slots = evaluator_->slots(), .cpu = cpu_identity()};
    }

    LazyInstance keep(SentInstance sent) {
        LazyInstance& place = instances_[sent.place];
        if (!sent.file.empty())
            place = std::async(std::launch::deferred, [problem = problem_, sent = std::move(sent)] {
                return problem->read(sent.text, sent.file);
            });
        return place;
    }

    void respond(const Response& response) { link_.send(0, codec::encode(response)); }

    Link& link_;
    const StopSource stop_;
    std::optional<ScratchFolder> folder_;
    ProblemPtr problem_;
    std::optional<engine::LocalEvaluator> evaluator_;
    std::map<int, LazyInstance> instances_;
    std::map<std::uint64_t, Running> running_;
};

}  // namespace

const std::string& build_identity() {
    static const std::string identity = digest(read_file("/proc/self/exe"));
    return identity;
}

void work_for_rank_zero(Link& link, const StopToken& stop) {
    const std::string& build = build_identity();
    RankServer server(link, stop);
    // A stop fails the requests but does not end this loop: a rank that left early would make
    // the launcher kill rank 0 before that has wound up.
    while (true) {
        const std::optional<Frame> frame = link.receive();
        if (!frame) continue;
        if (frame->peer == Frame::finished) return;
        const std::string name = "rank " + std::to_string(link.rank());
        if (frame->peer == Frame::lost) throw OutsideError(name + " ends, since " + frame->body);
        if (!frame->body.starts_with(build))
            throw OutsideError(name +
                               " runs another build of coevo-jit than rank 0; install the "
                               "same one on every machine");
        server.take(codec::decode<Request>(std::string_view(frame->body).substr(build.size())));
    }
}

}  // namespace coevo::cluster
