#include "gateway/app/gateway.hpp"

#include "gateway/http/routes.hpp"
#include "gateway/local/status_text.hpp"
#include "gateway/system/service.hpp"
#include "gateway/version.hpp"

namespace gateway {
namespace {

void log_notice(const std::string& message, bool warning) {
    log::write(warning ? log::Level::warning : log::Level::info, message);
}

} // namespace

Gateway::Gateway(Loop& loop, Config config)
    : config_(std::move(config)), archive_(loop, config_.state_dir),
      image_(
          config_.image_settings(),
          {[this](const mapping::Device& device, mapping::Changes changes) { changed(device, changes); }, log_notice},
          clock_now()),
      keeper_(loop, config_, image_, archive_,
              [this] {
                  if (mirror_) {
                      mirror_->samples_stored();
                  }
              }),
      control_(config_, image_, control_outlets()),
      modbus_(loop, config_.modbus, image_,
              {config_.name, std::string{version}, [this] { return mapping::whole_seconds(steady_now() - started_); }},
              [this](const auto&... request) { return control_.request(request...); }),
      strays_(config_), ticker_(loop) {
    if (config_.http) {
        http_.emplace(loop, config_.http->listen, config_.http->allow,
                      Routes{image_, archive_, [this] { return status(); }, config_.http->password});
        log::info("status page on http://{}/", http_->endpoint().str());
    }
    restore(loop);
    for (const BusConfig& bus : config_.buses) {
        sources_.emplace_back(loop, bus, image_);
    }
    local_.emplace(loop, config_.state_dir, [this](std::string_view request) {
        return request == "status --json" ? status_json(status(), image_) + "\n" : status_text(status(), image_);
    });
    archive_.write([](Store&) {});
    ticker_.every(std::chrono::seconds{1}, [this] { tick(); });
    notify_systemd("READY=1");
}

Gateway::~Gateway() {
    notify_systemd("STOPPING=1");
    keeper_.flush();
    control_.flush();
}

std::optional<Endpoint> Gateway::http_endpoint() const {
    return http_ ? std::optional{http_->endpoint()} : std::nullopt;
}

ControlOutlets Gateway::control_outlets() {
    return {
        .clock = clock_now,
        .submit =
            [this](const std::string& name, const protocols::Command& command, const protocols::Master::Done& done) {
                const auto source =
                    std::ranges::find(sources_, name, [](const Source& s) { return s.bus.config().name; });
                source->bus.submit(command, done);
            },
        .save =
            [this](const std::string& serial, const mapping::LimitRecord& record, std::function<void()> done) {
                archive_.write([serial, record](Store& store) { store.edit(edits::limit(serial, record)); },
                               std::move(done));
            },
        .report =
            [this](const std::string& serial, const mapping::Report& report) {
                if (mirror_) {
                    mirror_->report(serial, report);
                }
            },
    };
}

void Gateway::restore(Loop& loop) {
    const Stored stored = archive_.take_stored();
    image_.restore(stored.image, clock_now());
    control_.restore(stored.limits);
    log::info("pvgate {} as \"{}\"; state in {}; inverters known: {}", version, config_.name,
              config_.state_dir.string(), image_.number_of(mapping::DeviceKind::inverter));
    topics_ = config_.mqtt ? config_.mqtt->topics : stored.topics;
    Steering& steering = steering_.emplace(loop, config_, image_, control_.throttles(), archive_, stored.export_limit);
    const auto command = [this, &steering](const std::string& serial, std::string_view point, const Message& message) {
        serial.empty() ? control_.report(serial, steering.command(point, message))
                       : control_.command(serial, point, message.payload, message.retained);
    };
    if (config_.mqtt) {
        mirror_.emplace(loop, *config_.mqtt, image_, archive_, stored,
                        Mirror::Inlets{command, [&steering](const Message& message) { steering.hear(message); }});
    }
}

void Gateway::changed(const mapping::Device& device, mapping::Changes changes) {
    if (mirror_) {
        mirror_->changed(device, changes);
    }
    keeper_.review();
}

void Gateway::tick() {
    const Now now = clock_now();
    for (auto& [feed, bus] : sources_) {
        bus.tick(now.steady);
        if (bus.master() != nullptr) {
            feed.review(*bus.master(), bus.traffic());
        }
    }
    image_.tick(now);
    strays_.review(image_, now.steady);
    control_.tick();
    if (steering_) {
        steering_->tick();
    }
    keeper_.review();
    if (mirror_) {
        mirror_->tick();
    }
    archive_.poll([this](const std::vector<std::string>& serials) {
        for (const auto& serial : serials) {
            forget(serial);
        }
    });
    notify_systemd("WATCHDOG=1");
}

void Gateway::forget(const std::string& serial) {
    // The plant has no serial number. All that it forgets is how its total came about: see `ask_to_rebase`.
    if (serial.empty() && image_.rebase()) {
        keeper_.flush();
        log::info("the plant's total is set to the sum of its inverters'");
    }
    const auto* inverter = image_.find(serial);
    const auto stale =
        inverter != nullptr && topics_ ? topics_->retained(inverter->device()) : std::vector<std::string>{};
    archive_.note(edits::stale_topics(stale, true));
    archive_.write([serial](Store& store) { store.edit(edits::forget(serial)); });
    if (inverter == nullptr) {
        return;
    }
    control_.forget(serial);
    image_.forget(serial);
    if (mirror_) {
        mirror_->forget(serial, stale);
    }
    log::info("{} is forgotten", serial);
}

Status Gateway::status() const {
    Status status{.now = clock_now(),
                  .uptime = steady_now() - started_,
                  .modbus_endpoints = modbus_.endpoints(),
                  .modbus_clients = modbus_.clients(),
                  .modbus_requests = modbus_.requests(),
                  .serial_slaves = modbus_.serial_slaves(),
                  .store_failure = archive_.failure(),
                  .store_damage = archive_.damage(),
                  .history = config_.history,
                  .warnings = strays_.warnings(),
                  .grid = steering_ ? steering_->status() : std::nullopt};
    for (const auto& [feed, bus] : sources_) {
        const protocols::Master* master = bus.master();
        status.buses.push_back(
            {&bus.config(), master, &bus.traffic(), feed.port_is_asleep() ? "" : bus.failure(), feed.advice()});
    }
    if (mirror_ && config_.mqtt) {
        const MqttClient& client = mirror_->client();
        status.broker = {config_.mqtt->url(), client.connected(), client.failure(), client.published()};
    }
    return status;
}

} // namespace gateway
