#include "cluster/station.hpp"

#include <cstdlib>
#include <future>
#include <list>
#include <map>

#include "base/files.hpp"
#include "base/interrupt.hpp"
#include "cluster/orders.hpp"
#include "engine/user/user_problem.hpp"
#include "engine/wire.hpp"
#include "env/problems.hpp"
#include "jit/cache.hpp"

namespace coevo::cluster {
namespace {

namespace fs = std::filesystem;

/// Where a rank keeps its copy of a user's problem.
class ScratchFolder {
public:
    ScratchFolder() {
        std::string name = fs::temp_directory_path() / "coevo-jit-rank-XXXXXX";
        sandbox::require(mkdtemp(name.data()) ? 0 : -1, "cannot make a temporary folder");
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

class Station {
public:
    explicit Station(Link& link) : link_(link) {}
    /// Orders that still run are of no use to anyone; the interrupt cuts them short.
    ~Station() { set_interrupt(true); }
    Station(const Station&) = delete;
    Station& operator=(const Station&) = delete;

    /// Orders are taken in sequence, since a later one relies on what an earlier one brought.
    void take(Order order) {
        if (order.work == Order::Work::set_up)
            return deliver(attempt(order.number, [&] { return set_up(order.setup); }));
        adopt_objects(*evaluator_, order);
        const Shelved instance =
            order.work == Order::Work::run ? shelve(std::move(order.instance)) : Shelved();
        std::erase_if(running_, [](const std::future<void>& work) {
            return work.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
        });
        running_.push_back(std::async(std::launch::async, [this, instance,
                                                           order = std::move(order)] {
            deliver(attempt(order.number, [&] {
                return carry_out(*evaluator_, order, instance.valid() ? instance.get() : nullptr);
            }));
        }));
    }

private:
    /// Read by the first order that needs it.
    using Shelved = std::shared_future<InstancePtr>;

    Delivery set_up(const Setup& setup) {
        running_.clear();
        shelves_.clear();
        evaluator_.reset();
        if (setup.files.empty()) {
            problem_ = builtin_problem(setup.problem);
        } else {
            user::write_problem_files(folder_.emplace().path(), setup.files);
            problem_ = engine::load_user_problem(folder_->path());
        }
        evaluator_.emplace(problem_, setup.jobs > 0 ? setup.jobs : link_.cpus(), setup.no_tools);
        return {.slots = evaluator_->slots(), .cpu = cpu_identity()};
    }

    Shelved shelve(SentInstance sent) {
        Shelved& shelf = shelves_[sent.shelf];
        if (!sent.file.empty())
            shelf = std::async(std::launch::deferred, [problem = problem_, sent = std::move(sent)] {
                return problem->read(sent.text, sent.file);
            });
        return shelf;
    }

    void deliver(const Delivery& delivery) { link_.send(0, wire::encode(delivery)); }

    Link& link_;
    std::optional<ScratchFolder> folder_;
    ProblemPtr problem_;
    std::optional<engine::LocalEvaluator> evaluator_;
    std::map<int, Shelved> shelves_;
    std::list<std::future<void>> running_;
};

}  // namespace

const std::string& build_identity() {
    static const std::string identity = jit::digest(read_file("/proc/self/exe"));
    return identity;
}

void work_for_rank_zero(Link& link) {
    const std::string& build = build_identity();
    Station station(link);
    // An interrupt fails the orders but does not end this loop: a rank that left early would make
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
        station.take(wire::decode<Order>(std::string_view(frame->body).substr(build.size())));
    }
}

}  // namespace coevo::cluster
