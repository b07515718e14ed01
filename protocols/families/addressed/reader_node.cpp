#include "protocols/families/addressed/reader_node.hpp"

#include "protocols/families/addressed/unit.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace protocols::addressed {
namespace {

constexpr int tries = 3;
/// No reader needs more, so replies that never bear each other out cannot hold the bus.
constexpr int most_questions = 8;

class ReaderNode : public Node {
public:
    ReaderNode(const Dialect& dialect, Address address, const Surroundings& around)
        : Node(address, std::to_string(address), around), dialect_(dialect), unit_(dialect, address, around.settings),
          stranger_(dialect, address, around.settings) {}

private:
    enum class Heard : std::uint8_t { answer, nonsense, garble, silence };

    Task<std::optional<std::string>> identify(bool expected) override {
        stranger_ = Unit{dialect_, address(), settings()};
        facts_.clear();
        unanswered_at_marker_.reset();
        const Heard hailed = co_await question(dialect_.hail, expected);
        if (hailed == Heard::garble && expected) {
            observer().obstacle(fmt::format("address {} is answered with garble, or twice over; two inverters may have "
                                            "that address, so give each its own",
                                            address()));
        }
        for (int asked = 0; hailed == Heard::answer && asked < most_questions; ++asked) {
            const auto query = stranger_.reader().next_question();
            if (!query) {
                co_return stranger_.serial();
            }
            Heard heard = co_await question(*query, true);
            if (heard == Heard::silence && stranger_.reader().do_without_answer()) {
                // The silence is the device's only if the link then brings another reply, and none of those before it.
                const auto late_before = channel().traffic().late_replies;
                heard = co_await question(dialect_.hail, true);
                heard = channel().traffic().late_replies == late_before ? heard : Heard::silence;
            }
            if (heard != Heard::answer) {
                break;
            }
        }
        co_return std::nullopt;
    }

    /// Silence only if that is all that every try has met.
    Task<Heard> question(Query query, bool expected) {
        const Frame request = dialect_.request(address(), query);
        Heard heard = Heard::silence;
        for (int left = expected ? tries : 1; left > 0; --left) {
            const Answer answer = co_await exchange(&stranger_, request, expected);
            if (answer.frames.empty()) {
                heard = std::min(heard, answer.garbled ? Heard::garble : Heard::silence);
                continue;
            }
            // Two devices at one address may answer in turn. The next request could not go sooner anyway.
            const bool alone = co_await channel().stays_the_only(answer.frames.front());
            if (!alone) {
                heard = std::min(heard, Heard::garble);
                continue;
            }
            const Understood understood = stranger_.read(&request, answer.frames.front());
            if (understood.verdict != Verdict::failed) {
                facts_.insert(facts_.end(), understood.readings.begin(), understood.readings.end());
                co_return Heard::answer;
            }
            if (!understood.trouble.empty()) {
                observer().obstacle(subject() + " " + understood.trouble);
            }
            heard = Heard::nonsense;
        }
        co_return heard;
    }

    /// A link keeps its order. So once the marker has come back, no reply to an earlier request can follow.
    Task<Answer> exchange(const Unit* unit, Frame request, bool expected) {
        const auto unanswered = [this] { return channel().traffic().requests - channel().traffic().replies; };
        if (const auto marker = unit->reader().marker(); marker && unanswered() != unanswered_at_marker_) {
            const Frame check = dialect_.request(address(), marker->query);
            Answer answer = co_await channel().ask(check, dialect_.reply_time);
            if (answer.frames.empty() || answer.frames.front().data != marker->reply) {
                answer.garbled = answer.anything();
                answer.frames.clear();
                co_return answer;
            }
            unanswered_at_marker_ = unanswered();
        }
        const Duration time = expected ? dialect_.reply_time : dialect_.search_time;
        const Answer answer = co_await channel().ask(request, time, expected);
        co_return answer;
    }

    Task<std::optional<Introduction>> introduce(std::string /*serial*/) override {
        std::swap(unit_, stranger_);
        unit_.inherit(stranger_.identity());
        items_ = unit_.reader().items();
        given_.assign(items_.size(), {});
        unit_.add_points(unit_.reader().points());
        std::vector<Tier> tiers(items_.size());
        std::ranges::transform(items_, tiers.begin(), &Item::tier);
        // The first pass follows at once, with fresher ones.
        std::erase_if(facts_, [](const mapping::Reading& fact) { return fact.point.group() == mapping::Group::live; });
        const Duration interval =
            std::min(settings().interval, channel().remote() ? dialect_.keep_alive : Duration::max());
        const Introduction introduction{unit_.identity(), std::move(facts_), tiers, interval};
        co_return introduction;
    }

    Task<Answer> ask(std::size_t item) override {
        return exchange(&unit_, dialect_.request(address(), items_.at(item).query), true);
    }

    Verdict read(std::size_t item, const Frame& reply, Readings& readings) override {
        const Frame request = dialect_.request(address(), items_.at(item).query);
        const Understood understood = unit_.read(&request, reply);
        if (replaced()) {
            return Verdict::failed;
        }
        if (!understood.trouble.empty()) {
            observer().notice(serial() + " " + understood.trouble);
        }
        identity() = unit_.identity();
        if (understood.verdict == Verdict::lacking) {
            read_nothing(item, readings);
        } else if (understood.verdict == Verdict::value) {
            for (const mapping::Reading& reading : understood.readings) {
                given_.at(item).insert(reading.point);
                readings.push_back(reading);
            }
        }
        return understood.verdict;
    }

    void read_nothing(std::size_t item, Readings& readings) override {
        for (const Point point : given_.at(item)) {
            if (point.group() == mapping::Group::live) {
                readings.push_back({point, point == Point{"state"} ? value_of(mapping::State::unknown) : Value{}});
            }
        }
    }

    [[nodiscard]] bool replaced() const override { return unit_.serial() != serial(); }

    const Dialect& dialect_;
    Unit unit_;
    Unit stranger_;  ///< that is being greeted
    Readings facts_; ///< that it has given
    std::vector<Item> items_;
    std::vector<std::set<Point>> given_; ///< by each item
    std::optional<std::uint64_t> unanswered_at_marker_;
};

} // namespace

std::unique_ptr<Node> make_node(const Dialect& dialect, Address address, const Surroundings& around) {
    return std::make_unique<ReaderNode>(dialect, address, around);
}

} // namespace protocols::addressed
