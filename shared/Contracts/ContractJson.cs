using Google.Protobuf;

namespace Ratewright.Contracts;

/// <summary>How the contracts' messages are written and read as JSON, over HTTP and in files.</summary>
public static class ContractJson
{
    /// <summary>Fields keep their names in the contracts, and are written even at their defaults.</summary>
    public static JsonFormatter.Settings Format =>
        JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true);

    /// <summary>Passes over the fields that a later release has added.</summary>
    public static JsonParser Parser => new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));
}
