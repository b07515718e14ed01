#include "tests/year/mixed_site.hpp"

#include "gateway/config/sections.hpp"
#include "gateway/config/yaml.hpp"

#include <utility>

namespace tests {
namespace {

gateway::Config config_in(const std::string& yaml) {
    return gateway::read_config(gateway::parse_yaml(yaml, "pvgate.yaml"), {});
}

} // namespace

MixedGateway::Bus::Bus(MixedSite& site, const gateway::BusConfig& config, mapping::Image& image)
    : Feed(config, image, [&site] { return site.now(); }), site_(site) {}

void MixedGateway::Bus::read(const std::string& serial, const mapping::Readings& readings) {
    Feed::read(serial, site_.glitches.pass(serial, readings, site_.now().steady));
}

MixedGateway::MixedGateway(MixedSite& site, const std::string& yaml, mapping::Image::Events events)
    : site_(site), config_(config_in(yaml)), image_(config_.image_settings(), std::move(events), site.now()),
      control_(config_, image_,
               {.clock = [&site] { return site.now(); },
                .submit = [this](const std::string& bus,
                                 const auto&... command) { buses_.at(bus).master->submit(command...); },
                .save =
                    [&site](const std::string& serial, const mapping::LimitRecord& record,
                            const std::function<void()>& done) {
                        site.limits[serial] = record;
                        if (done) {
                            done();
                        }
                    },
                .report = [](const std::string&, const mapping::Report&) {}}) {
    site.glitches.note_start();
    image_.restore(site.disk.read(), site.now());
    start({});
    control_.restore(site.limits);
}

void MixedGateway::reload(const std::string& yaml) {
    const gateway::Config before = std::exchange(config_, config_in(yaml));
    image_.reconfigure(config_.image_settings(), site_.now());
    control_.reconfigure();
    start(before);
}

void MixedGateway::start(const gateway::Config& before) {
    limiter_.reset();
    if (config_.steering.export_limit) {
        limiter_.emplace(
            config_, image_, control_.throttles(), [this] { return site_.now(); }, std::nullopt, [](auto) {});
    } else {
        control_.throttles().release();
        image_.set_export_limit({}, {}, site_.now().steady);
    }
    for (const gateway::BusConfig& config : config_.buses) {
        const auto changes_pace = [&](const auto& entry) {
            const mapping::Identity& device = entry.second.identity();
            return entry.second.bus().name == config.name && before.is_urgent(device) != config_.is_urgent(device);
        };
        if (buses_.contains(config.name)) {
            if (std::ranges::count(before.buses, config.recipe, &gateway::BusConfig::recipe) != 0 &&
                std::ranges::none_of(image_.members(), changes_pace)) {
                continue;
            }
            buses_.at(config.name).master->abandon_commands();
            buses_.erase(config.name);
        }
        Bus& bus = buses_.try_emplace(config.name, site_, config, image_).first->second;
        bus.port_changed("");
        protocols::MasterSettings settings = config.master;
        settings.driver.known = bus.known();
        settings.driver.devices.is_urgent = [this](const auto& device) { return config_.is_urgent(device); };
        bus.master.emplace(site_.wires.at(config.name).line, settings, bus, bus.traffic);
    }
}

void MixedGateway::run_lines_until(mapping::Instant end) {
    while (site_.now().steady < end) {
        mapping::Instant next = end;
        for (const auto& [name, wires] : site_.wires) {
            next = std::min(next, wires.line.next_event());
        }
        next = std::max(next, site_.now().steady);
        // The first line is the clock, so none acts before that has moved.
        for (auto& [name, wires] : site_.wires) {
            wires.line.run_for(next - wires.line.now());
        }
    }
}

/// A checkpoint reaches the disk at one tick and is confirmed at the next, so a crash can come in between.
void MixedGateway::tick() {
    const mapping::Now now = site_.now();
    ticked_ = now.steady;
    for (auto& [name, bus] : buses_) {
        bus.review(*bus.master, bus.traffic);
    }
    image_.tick(now);
    control_.tick();
    image_.confirm(std::exchange(written_, {}), now);
    if (image_.unsaved() != mapping::Image::Unsaved::nothing) {
        written_ = image_.take_checkpoint(now);
        site_.disk.write(written_);
    }
}

void MixedGateway::run_until(mapping::Instant end, const std::function<void()>& at_each_step) {
    while (site_.now().steady < end) {
        run_lines_until(site_.now().steady + (limiter_ ? gateway::ExportLimiter::period : std::chrono::minutes{1}));
        if (limiter_) {
            limiter_->step();
        }
        if (site_.now().steady - ticked_ >= std::chrono::seconds{1}) {
            tick();
        }
        at_each_step();
    }
}

} // namespace tests
