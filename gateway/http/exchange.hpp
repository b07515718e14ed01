// An HTTP request and its response, with nothing of the server in them.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace gateway {

struct Request {
    std::string target;
    std::string authorization{};
    bool allowed = true; ///< by its address
    std::string peer{};
};

struct Response {
    /// Takes the next part of a body: an empty text after the last, and nothing if it has to break off.
    using Sink = std::function<void(std::optional<std::string>)>;

    unsigned status = 200;
    std::string type = "text/plain; charset=utf-8";
    std::string body{};
    /// For a body that is made part by part, so that no request holds the loop or much memory. It follows `body`.
    std::function<void(Sink)> more{};
    std::string file_name{}; ///< for a download
};

} // namespace gateway
