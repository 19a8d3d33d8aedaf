using Google.Protobuf;

namespace Ratewright.Contracts;

/// <summary>How the contracts' messages are written as JSON, over HTTP and in files.</summary>
public static class ContractJson
{
    /// <summary>Fields keep their names in the contracts, and are written even at their defaults.</summary>
    public static JsonFormatter.Settings Format =>
        JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true);
}
