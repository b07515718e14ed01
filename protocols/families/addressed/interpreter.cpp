#include "protocols/families/addressed/interpreter.hpp"

#include "protocols/families/addressed/unit.hpp"

namespace protocols::addressed {
namespace {

/// After a device has missed a request, this many replies that name nobody may each belong to an earlier request.
constexpr int replies_in_doubt = 3;

class AddressedInterpreter : public Interpreter {
public:
    AddressedInterpreter(const Dialect& dialect, Observer& observer, DriverSettings settings)
        : dialect_(dialect), observer_(observer), settings_(std::move(settings)) {
        for (const Identity& known : settings_.known) {
            if (const auto address = dialect.parse_address(known.address)) {
                heard_at(*address).unit.name(known.serial);
            }
        }
    }

    Explanation see(const Frame& frame) override {
        if (dialect_.codec->is_request(frame)) {
            if (asked_ && std::exchange(heard_at(asked_->destination).answered, false)) {
                doubts_ = replies_in_doubt;
            }
            asked_ = frame;
            Explanation explanation = dialect_.describe(frame, nullptr);
            explanation.summary.insert(0, "request: ");
            explanation.fields.insert(explanation.fields.begin(), {"address", std::to_string(frame.destination)});
            return explanation;
        }
        auto request = std::exchange(asked_, std::nullopt);
        const bool in_doubt = dialect_.codec->headerless && request && doubts_ > 0;
        // A reply too many is the one that was owed.
        doubts_ = request ? std::max(doubts_ - 1, 0) : 0;
        if (in_doubt || (request && dialect_.codec->mismatch(*request, frame))) {
            request.reset();
        }
        Explanation explanation = see_reply(frame, request ? &*request : nullptr);
        if (in_doubt) {
            explanation.fields.emplace_back("note", "a request before has had no reply, so this may be that one");
        }
        return explanation;
    }

    void interrupt() override {
        if (dialect_.codec->headerless) {
            asked_.reset();
        }
        for (auto& [address, heard] : heard_) {
            heard.unit.reader().interrupt();
        }
    }

private:
    struct Heard {
        Unit unit;
        Reporter reporter;
        bool answered = false; ///< the last request to it
    };

    Heard& heard_at(Address address) {
        auto found = heard_.find(address);
        if (found == heard_.end()) {
            found = heard_.emplace(address, Heard{Unit{dialect_, address, settings_}, Reporter{observer_}}).first;
        }
        return found->second;
    }

    Explanation see_reply(const Frame& reply, const Frame* request) {
        Explanation explanation = dialect_.describe(reply, request);
        explanation.summary.insert(0, "reply: ");
        const Address address = reply.source == unnamed && request != nullptr ? request->destination : reply.source;
        Heard& heard = heard_at(address);
        const Understood understood = heard.unit.read(request, reply);
        explanation.readings = understood.readings;
        explanation.readings.insert(explanation.readings.end(), understood.unproven.begin(), understood.unproven.end());
        if (!understood.trouble.empty()) {
            explanation.fields.emplace_back("note", "the inverter " + understood.trouble);
        } else if (!understood.unproven.empty()) {
            explanation.fields.emplace_back("note", "no checksum covers all of this; the gateway waits for support");
        }
        if (address == unnamed) {
            heard_.erase(address);
            return explanation;
        }
        explanation.fields.insert(explanation.fields.begin(), {"address", std::to_string(address)});
        heard.answered = true;
        if (understood.verdict != Verdict::failed) {
            heard.reporter.report(heard.unit.identity(), understood.readings);
        } else if (!understood.trouble.empty()) {
            observer_.obstacle("the inverter at " + std::to_string(address) + " " + understood.trouble);
        }
        heard.reporter.count({{reply}});
        return explanation;
    }

    const Dialect& dialect_;
    Observer& observer_;
    DriverSettings settings_;
    std::map<Address, Heard> heard_;
    std::optional<Frame> asked_;
    int doubts_ = 0;
};

} // namespace

std::unique_ptr<Interpreter> make_interpreter(const Dialect& dialect, Observer& observer,
                                              const DriverSettings& settings) {
    return std::make_unique<AddressedInterpreter>(dialect, observer, settings);
}

} // namespace protocols::addressed
