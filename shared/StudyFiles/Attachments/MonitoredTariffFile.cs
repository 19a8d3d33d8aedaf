using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>An earlier study's result, whose tariff becomes the one to monitor.</summary>
internal sealed class MonitoredTariffFile : Attachment
{
    public override string Key => "monitoring.file";

    public override string Step => "monitoring";

    public override string? FileInFolder => "result.json";

    public override string? FileNamedBy(StudySpec spec) => spec.Monitoring?.File;

    public override void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation)
    {
        var section = spec.Monitoring;
        Require.That(
            section.Tariff is null && section.TariffId.Length == 0,
            "monitoring",
            "name the tariff in one way: by file, by tariff_id or in full"
        );
        var loaded = ReadResult(content, name).Tariff?.Loaded;
        section.Mix ??= loaded?.Mix;
        section.Tariff = loaded?.Tariff
            ?? throw new InputException(
                Key,
                $"{name} holds no tariff: its study needs a tariff section, claim amounts and a model that converges"
            );
    }

    public override void ForgetFileIfRead(StudySpec spec)
    {
        if (spec.Monitoring is { Tariff: not null } section)
            section.File = "";
    }

    private StudyResult ReadResult(Stream content, string name)
    {
        using var reader = new StreamReader(content, leaveOpen: true);
        try
        {
            return ContractJson.Parser.Parse<StudyResult>(reader);
        }
        catch (Exception failure) when (failure is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException(Key, $"{name} is not a study's result.json: {failure.Message}");
        }
    }
}
