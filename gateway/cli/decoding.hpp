// Pasted hex or a capture, explained frame by frame.
#pragma once

#include "protocols/paste/paste.hpp"

namespace gateway::cli {

class Decoder {
public:
    using Output = std::function<void(std::string_view)>;

    /// With no protocol given, it looks for the frames of all.
    Decoder(const protocols::Protocol* protocol, bool json, Output output, protocols::DeviceList devices = {});

    /// Gives the output all that this much of the input explains.
    void feed(std::string_view input);
    /// Gives it the rest. An input without bytes gives nothing at all.
    void finish();

    [[nodiscard]] std::size_t bytes() const { return bytes_; }
    /// How many were valid.
    [[nodiscard]] std::size_t frames() const { return frames_; }

private:
    void add(const protocols::paste::Find& find);
    protocols::Explanation explain(const protocols::paste::Find& find);
    void flush();

    bool json_;
    Output output_;
    protocols::DriverSettings settings_;
    protocols::Observer nobody_;
    std::map<const protocols::Protocol*, std::unique_ptr<protocols::Interpreter>> interpreters_;
    protocols::paste::Paste paste_;
    std::string text_;
    std::size_t bytes_ = 0;
    std::size_t frames_ = 0;
};

} // namespace gateway::cli
