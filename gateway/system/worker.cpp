#include "gateway/system/worker.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>

namespace gateway {

struct Worker::Queue {
    void serve() {
        std::unique_lock lock{mutex};
        while (true) {
            changed.wait(lock, [this] { return closing || !jobs.empty(); });
            if (jobs.empty()) {
                break;
            }
            Job job = std::move(jobs.front());
            jobs.pop_front();
            lock.unlock();
            std::exchange(job, {})();
            lock.lock();
        }
        finished = true;
        changed.notify_all();
    }

    std::mutex mutex;
    std::condition_variable changed;
    std::deque<Job> jobs;
    bool closing = false;
    bool finished = false;
};

Worker::Worker(Duration patience)
    : patience_(patience), queue_(std::make_shared<Queue>()), thread_([queue = queue_] { queue->serve(); }) {}

Worker::~Worker() {
    std::unique_lock lock{queue_->mutex};
    queue_->closing = true;
    queue_->changed.notify_all();
    const bool finished = queue_->changed.wait_for(lock, patience_, [this] { return queue_->finished; });
    lock.unlock();
    if (finished) {
        thread_.join();
    } else {
        thread_.detach();
    }
}

void Worker::run(Job job) {
    {
        const std::scoped_lock lock{queue_->mutex};
        queue_->jobs.push_back(std::move(job));
    }
    queue_->changed.notify_all();
}

} // namespace gateway
