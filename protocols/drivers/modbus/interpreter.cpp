#include "protocols/drivers/modbus/interpreter.hpp"

#include "protocols/drivers/modbus/identity.hpp"
#include "protocols/paste/modbus.hpp"
#include "protocols/profile/overheard.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace profile;

constexpr int replies_before_notice = 20;

class ModbusInterpreter : public Interpreter {
public:
    ModbusInterpreter(Observer& observer, DriverSettings settings)
        : observer_(observer), settings_(std::move(settings)) {}

    Explanation see(const Frame& frame) override {
        Explanation explanation = paste::explain_modbus(rtu::codec.encode(frame));
        if (rtu::codec.is_request(frame)) {
            if (asked_) {
                heard_[asked_->destination].unanswered = asked_;
            }
            asked_ = frame;
            return explanation;
        }
        const auto request = std::exchange(asked_, std::nullopt);
        Heard& heard = heard_[frame.source];
        const auto earlier = std::exchange(heard.unanswered, std::nullopt);
        const auto read = request && !rtu::codec.mismatch(*request, frame) ? range_of(*request) : std::nullopt;
        // A reply names no registers, so a late one could be taken for the next.
        if (read && earlier && earlier != request && !rtu::codec.mismatch(*earlier, frame)) {
            explanation.fields.back().second = "a request before has had no reply, so this may be that one";
            return explanation;
        }
        if (read && is_refusal(frame)) {
            heard.registers.refuse(*read);
        } else if (read && heard.registers.take(*read, frame)) {
            explanation.fields.insert(explanation.fields.begin() + 2, {"registers", read->text()});
            explanation.fields.back().second = interpret(frame, *read, heard, explanation.readings);
        }
        return explanation;
    }

    /// What could not be read may have been a request.
    void interrupt() override { asked_.reset(); }

private:
    struct Device {
        Identity identity;
        bool nameless; ///< it was reported before any serial number was heard, and stays under that name
        Teller teller;
        Reporter reporter;
    };
    struct Heard {
        Registers registers{};
        std::shared_ptr<const Profile> profile{};
        std::vector<Device> devices{};
        Readings facts{}; ///< that have come before their device's kind
        std::optional<Frame> unanswered{};
        int unrecognised = 0; ///< replies
        std::string misfit{};
    };

    /// Returns a note for `decode`.
    std::string interpret(const Frame& reply, const Range& read, Heard& heard, Readings& readings) {
        const ListedDevice listed = settings_.devices.at(reply.source);
        if (!heard.profile) {
            Lookup lookup{heard.registers};
            const Profiles fitting =
                listed.profile ? Profiles{listed.profile} : recognise(settings_.devices.candidates(), lookup);
            heard.profile = fitting.empty() ? nullptr : fitting.front();
        }
        if (!heard.profile) {
            if (++heard.unrecognised == replies_before_notice) {
                observer_.obstacle(fmt::format("replies from address {} are heard, but they do not show what device it "
                                               "is; name its profile under \"devices\"",
                                               listed.address));
            }
            return "a Modbus reply (RTU); name the device's profile with --profile to see its values";
        }
        Overheard news = overhear(*heard.profile, read, heard.registers, listed.export_positive);
        if (!news.misfit.empty()) {
            const std::string notice = misfit_notice(listed.address, *heard.profile, news.misfit);
            heard.misfit = heard.misfit.empty() ? notice : heard.misfit;
            observer_.obstacle(heard.misfit);
            return notice;
        }
        readings = news.facts;
        std::string note = "read with the profile " + heard.profile->name;
        for (const Overheard::Device& device : news.devices) {
            readings.insert(readings.end(), device.judged.readings.begin(), device.judged.readings.end());
            for (const auto& [point, what] : device.judged.withheld) {
                note += "; " + what + ", which is implausible";
            }
        }
        heard.facts = news.facts.empty() ? heard.facts : news.facts;
        report(reply, {listed, *heard.profile, settings_}, news, heard);
        return note;
    }

    void report(const Frame& reply, const Unit& unit, Overheard& news, Heard& heard) {
        std::vector<mapping::DeviceKind> kinds(news.devices.size());
        std::ranges::transform(news.devices, kinds.begin(), &Overheard::Device::kind);
        for (std::size_t index = 0; index < kinds.size(); ++index) {
            auto& [kind, serial, judged] = news.devices[index];
            const Identity identity = unit.identity(kinds, index, serial, settings_.known);
            if (index == heard.devices.size()) {
                heard.devices.push_back({identity, false, Teller{observer_}, Reporter{observer_}});
            }
            Device& device = heard.devices.at(index);
            if (!device.nameless && device.identity.serial != identity.serial) {
                device.identity = identity;
            }
            if (!judged.readings.empty()) {
                device.nameless = device.nameless || !identity.notes.contains(own_serial);
                std::ranges::move(std::exchange(heard.facts, {}), std::back_inserter(judged.readings));
                const Readings readings = device.teller.admit(std::move(judged), unit.profile, device.identity);
                device.reporter.report(device.identity, readings);
                device.reporter.count({{reply}});
            }
        }
    }

    Observer& observer_;
    DriverSettings settings_;
    std::map<std::uint16_t, Heard> heard_;
    std::optional<Frame> asked_;
};

} // namespace

std::unique_ptr<Interpreter> make_interpreter(Observer& observer, const DriverSettings& settings) {
    return std::make_unique<ModbusInterpreter>(observer, settings);
}

} // namespace protocols::modbus
