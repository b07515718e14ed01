// Stands in for the store: it keeps the newest of everything that checkpoints have brought.
#pragma once

#include "mapping/image/image.hpp"

namespace tests {

class Disk {
public:
    void write(const mapping::Checkpoint& checkpoint) {
        for (const auto& record : checkpoint.devices) {
            devices_.insert_or_assign(record.identity.serial, record);
        }
        for (const auto& [serial, records] : checkpoint.counters) {
            counters_[serial] = records;
        }
        for (const auto& [serial, record] : checkpoint.links) {
            links_[serial] = record;
        }
        plant_ = checkpoint.plant;
    }

    /// Takes a checkpoint, writes it and confirms it.
    void save(mapping::Image& image, const mapping::Now& now) {
        const auto checkpoint = image.take_checkpoint(now);
        write(checkpoint);
        image.confirm(checkpoint, now);
    }

    void forget(const std::string& serial) {
        devices_.erase(serial);
        counters_.erase(serial);
        links_.erase(serial);
    }

    [[nodiscard]] mapping::Checkpoint read() const {
        mapping::Checkpoint all{{}, {counters_.begin(), counters_.end()}, plant_, {links_.begin(), links_.end()}};
        for (const auto& [serial, record] : devices_) {
            all.devices.push_back(record);
        }
        return all;
    }

private:
    std::map<std::string, mapping::DeviceRecord> devices_;
    std::map<std::string, mapping::CounterRecords> counters_;
    std::map<std::string, mapping::LinkRecord> links_;
    std::optional<mapping::PlantRecord> plant_;
};

} // namespace tests
