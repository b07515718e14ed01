#include "gateway/bus/bus.hpp"
#include "gateway/cli/access.hpp"
#include "mapping/image/derived.hpp"

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;

class OwnPort : public BusAccess {
public:
    OwnPort(const BusConfig& bus, Say say) : listener_(*this, bus, std::move(say)), bus_(loop_, bus, listener_) {
        while (bus_.master() == nullptr) {
            pass_a_moment();
        }
        view = bus_.view();
    }

    void look() override {
        pass_a_moment();
        view = bus_.view();
    }

    protocols::CommandResult execute(const protocols::Command& command) override {
        const auto result = std::make_shared<std::optional<protocols::CommandResult>>();
        bus_.submit(command, [result](const protocols::CommandResult& outcome) { *result = outcome; });
        while (!*result) {
            pass_a_moment();
        }
        return **result;
    }

private:
    class Listener : public BusObserver {
    public:
        Listener(BusAccess& access, const BusConfig& bus, Say say)
            : access_(access), detects_(bus.master.protocol == nullptr), say_(std::move(say)) {}

        void port_changed(const std::string& cause) override { failure = failure.empty() ? cause : failure; }
        void notice(const std::string& message) override { say_(message); }

        void speaking(const protocols::Protocol& protocol) override {
            if (detects_) {
                say_("the bus speaks " + protocol.name);
            }
        }

        void found(const mapping::Identity& identity) override {
            const auto [entry, fresh] =
                access_.found.try_emplace(identity.serial, Found{identity, mapping::Device{identity.serial}});
            entry->second.identity = identity;
            declare(entry->second.device, identity, steady_now());
            if (fresh) {
                say_(fmt::format("found {} {} {} at address {}", identity.protocol, name_of(identity.kind),
                                 identity.serial, identity.address));
            }
        }

        void read(const std::string& serial, const mapping::Readings& readings) override {
            auto& [identity, device] = access_.found.at(serial);
            for (const auto& [point, value] : readings) {
                // Some inverters say 0 until they have read their own memory.
                const bool false_zero = identity.kind == mapping::DeviceKind::inverter &&
                                        point.kind() == mapping::Kind::lifetime &&
                                        mapping::number_in(value) == mapping::Decimal{};
                device.set(point, false_zero ? mapping::Value{} : value, steady_now());
            }
            derive(device, steady_now());
        }

        std::string failure;

    private:
        BusAccess& access_;
        bool detects_;
        Say say_;
    };

    void pass_a_moment() {
        Timer alarm{loop_};
        alarm.after(20ms, [this] { loop_.stop(); });
        loop_.run();
        if (!listener_.failure.empty()) {
            throw std::runtime_error(bus_.config().port.name + ": " + listener_.failure);
        }
    }

    Loop loop_;
    Listener listener_;
    Bus bus_;
};

} // namespace

std::unique_ptr<BusAccess> open_port(const BusConfig& bus, BusAccess::Say say) {
    return std::make_unique<OwnPort>(bus, std::move(say));
}

} // namespace gateway::cli
