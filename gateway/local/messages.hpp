// What goes through the local socket. Both ends are one release, so this is no public format.
#pragma once

#include "gateway/bus/view.hpp"
#include "mapping/image/record.hpp"

namespace gateway {

struct LocalRequest {
    std::string verb; ///< status, reload, forget, rebase, or with a port, bus or command
    std::map<std::string, std::string> fields{};

    /// Empty if it is absent.
    [[nodiscard]] std::string operator[](const std::string& name) const {
        return fields.contains(name) ? fields.at(name) : "";
    }
};

struct LocalReply {
    /// The first three are the command's exit status.
    enum class Status : std::uint8_t { done, failed, refused, not_mine };
    Status status = Status::done;
    std::string text{};
};

/// A bus of a running gateway, with the devices that answer on it. Their facts are all of their values.
struct BusReport {
    BusView view;
    std::vector<mapping::DeviceRecord> devices;
};

/// Each is one line, with no line end.
std::string encode(const LocalRequest& request);
std::string encode(const LocalReply& reply);
std::string encode(const BusReport& report);
std::string encode(const protocols::CommandResult& result);

/// Each gives nothing for text that it cannot read.
std::optional<LocalRequest> request_in(std::string_view text);
std::optional<LocalReply> reply_in(std::string_view text);
std::optional<BusReport> report_in(std::string_view text);
std::optional<protocols::CommandResult> result_in(std::string_view text);

} // namespace gateway
