#include "gateway/app/gateway.hpp"

#include "gateway/http/routes.hpp"
#include "gateway/system/service.hpp"
#include "gateway/version.hpp"
#include "mapping/core/text.hpp"

namespace gateway {
namespace {

void log_notice(const std::string& message, bool warning) {
    log::write(warning ? log::Level::warning : log::Level::info, message);
}

} // namespace

Gateway::Gateway(Loop& loop, Config config, Sources sources)
    : loop_(loop), sources_(std::move(sources)), config_(std::move(config)), archive_(loop, config_.state_dir),
      image_(config_.image_settings(),
             {[this](const mapping::Device& device, mapping::Changes changes) { changed(device, changes); }, log_notice,
              [this](const std::string& serial, const std::string& detail) {
                  happened(
                      {clock_now().wall, serial, std::string{name_of(mapping::EventKind::total_corrected)}, detail});
              }},
             clock_now()),
      keeper_(loop, config_, image_, archive_,
              [this] {
                  if (mirror_) {
                      mirror_->samples_stored();
                  }
              }),
      watch_(image_,
             {[this](const mapping::Event& event) { happened(event); },
              [this](const mapping::Device& device) { return control_.throttles().in_force(device.serial()); }}),
      control_(config_, image_, control_outlets()),
      modbus_(loop, config_.modbus, image_, facts(config_),
              [this](const auto&... request) { return control_.request(request...); }),
      buses_(loop, config_, image_), strays_(config_), ticker_(loop) {
    serve_http(config_.http);
    restore();
    buses_.reconfigure({});
    local_.emplace(loop, config_.state_dir, [this](const auto&... request) { answer(request...); });
    archive_.write([](Store&) {});
    ticker_.every(std::chrono::seconds{1}, [this] { tick(); });
    notify_systemd("READY=1");
}

Gateway::~Gateway() {
    notify_systemd("STOPPING=1");
    save_watch(true);
    keeper_.flush();
    control_.flush();
}

std::optional<Endpoint> Gateway::http_endpoint() const {
    return http_ ? std::optional{http_->endpoint()} : std::nullopt;
}

ControlOutlets Gateway::control_outlets() {
    return {
        .clock = clock_now,
        .submit = [this](const auto&... command) { buses_.submit(command...); },
        .save =
            [this](const std::string& serial, const mapping::LimitRecord& record, std::function<void()> done) {
                archive_.write([serial, record](Store& store) { store.edit(edits::limit(serial, record)); },
                               std::move(done));
            },
        .report = [this](const std::string& serial, const mapping::Report& report) { reported(serial, report); },
    };
}

mapping::GatewayFacts Gateway::facts(const Config& config) const {
    return {config.name, std::string{version}, [this] { return mapping::whole_seconds(steady_now() - started_); }};
}

void Gateway::serve_http(const std::optional<HttpConfig>& http) {
    http_.reset();
    if (http) {
        const HttpServer& server =
            http_.emplace(loop_, http->listen, http->allow,
                          Routes{image_, archive_, [this] { return status(); }, http->password, http->trusted});
        log::info("status page on http://{}/", server.endpoint().str());
    }
}

void Gateway::start_mirror(const Stored& stored) {
    topics_ = config_.mqtt ? config_.mqtt->topics : stored.topics;
    if (!config_.mqtt || mirror_) {
        return;
    }
    const auto command = [this](const std::string& serial, std::string_view point, const Message& message) {
        serial.empty() ? control_.report(serial, steering_->command(point, message))
                       : control_.command(serial, point, message.payload, message.retained);
    };
    mirror_.emplace(loop_, *config_.mqtt, image_, archive_, stored,
                    Mirror::Inlets{command, [this](const Message& message) { steering_->hear(message); }});
}

void Gateway::restore() {
    Stored stored = archive_.take_stored();
    image_.restore(stored.image, clock_now());
    watch_.restore(std::move(stored.watch));
    watch_.review(clock_now());
    control_.restore(stored.limits);
    log::info("pvgate {} as \"{}\"; state in {}; inverters known: {}", version, config_.name,
              config_.state_dir.string(), image_.number_of(mapping::DeviceKind::inverter));
    steering_.emplace(loop_, config_, image_, control_.throttles(), archive_, stored.export_limit);
    start_mirror(stored);
}

std::string Gateway::reconfigure(Config config) {
    if (std::error_code error;
        config.state_dir != config_.state_dir && !equivalent(config.state_dir, config_.state_dir, error)) {
        throw UsageError("state_dir cannot change while the gateway runs; stop it, move the folder, and start it");
    }
    // Only listening can fail, so that comes first.
    const bool new_http = config.http != config_.http;
    try {
        if (new_http) {
            serve_http(config.http);
        }
        modbus_.reconfigure(config.modbus, facts(config));
    } catch (const std::runtime_error&) {
        if (new_http) {
            serve_http(config_.http);
        }
        throw;
    }
    const Config before = std::exchange(config_, std::move(config));
    const bool new_mqtt = config_.mqtt != before.mqtt;
    if (new_mqtt) {
        mirror_.reset();
        archive_.read([](Store& store) { return store.stored(); },
                      [this](const std::optional<Stored>& stored) { start_mirror(stored.value_or(Stored{})); });
    }
    image_.reconfigure(config_.image_settings(), clock_now());
    control_.reconfigure();
    steering_->reconfigure(before);
    keeper_.reconfigure();
    strays_ = StraySerials{config_};
    std::vector<std::string> afresh = buses_.reconfigure(before);
    for (std::string& name : afresh) {
        name.insert(0, "the bus ");
    }
    if (new_mqtt && config_.mqtt) {
        afresh.emplace_back("MQTT");
    }
    return afresh.empty() ? "" : "; started afresh: " + mapping::join(afresh, ", ");
}

void Gateway::reported(const std::string& serial, const mapping::Report& report) {
    const bool is_limit = report.point == "power_limit" || report.point == "export_limit";
    if (is_limit && report.outcome.result == mapping::Result::applied) {
        watch_.note_limit(serial, fmt::format("{} = {} from {}", report.point, report.value, report.origin));
    }
    if (mirror_) {
        mirror_->report(serial, report);
    }
}

void Gateway::happened(const mapping::Event& event) {
    using enum mapping::EventKind;
    // The others are logged where they come about.
    if (event.name == name_of(fault) || event.name == name_of(low_yield) || event.name == name_of(fault_cleared)) {
        log_notice(fmt::format("{}: {}: {}", event.serial, event.name, event.detail),
                   event.name != name_of(fault_cleared));
    }
    archive_.note(event);
    if (mirror_) {
        mirror_->tell(event);
    }
}

void Gateway::save_watch(bool all) {
    if (Edits changes = edits::watch(watch_.take_unsaved(all)); !changes.empty()) {
        archive_.note(std::move(changes));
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
    buses_.tick(now.steady);
    image_.tick(now);
    watch_.review(now);
    save_watch(false);
    strays_.review(image_, now.steady);
    control_.tick();
    steering_->tick();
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
    const auto* inverter = image_.find(serial);
    const auto stale =
        inverter != nullptr && topics_ ? topics_->retained(inverter->device()) : std::vector<std::string>{};
    archive_.note(edits::stale_topics(stale, true));
    archive_.write([serial](Store& store) { store.edit(edits::forget(serial)); });
    if (inverter == nullptr) {
        return;
    }
    control_.forget(serial);
    watch_.forget(serial);
    image_.forget(serial);
    if (mirror_) {
        mirror_->forget(serial, stale);
    }
    log::info("{} is forgotten", serial);
}

Status Gateway::status() const {
    Status status{.now = clock_now(),
                  .uptime = steady_now() - started_,
                  .buses = buses_.status(),
                  .modbus_endpoints = modbus_.endpoints(),
                  .modbus_clients = modbus_.clients(),
                  .modbus_requests = modbus_.requests(),
                  .serial_slaves = modbus_.serial_slaves(),
                  .store_failure = archive_.failure(),
                  .store_damage = archive_.damage(),
                  .history = config_.history,
                  .warnings = strays_.warnings(),
                  .grid = steering_->status()};
    if (mirror_ && config_.mqtt) {
        const MqttClient& client = mirror_->client();
        status.broker = {config_.mqtt->url(), client.connected(), client.failure(), client.published()};
    }
    return status;
}

} // namespace gateway
