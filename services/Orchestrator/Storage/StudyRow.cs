using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>A row of the studies table, without its result.</summary>
internal sealed record StudyRow
{
    public const string Columns =
        "id, name, portfolio_id, tariff_id, state, revision, trace_parent, created_at, ended_at, parent_id";

    public string Id { get; set; } = "";

    public string Name { get; set; } = "";

    public string? PortfolioId { get; set; }

    public string? TariffId { get; set; }

    public StudyState State { get; set; }

    /// <summary>Rises with every change, for watchers.</summary>
    public long Revision { get; set; }

    public string? TraceParent { get; set; }

    public long CreatedAt { get; set; }

    public long? EndedAt { get; set; }

    public string? ParentId { get; set; }

    /// <summary>A <see cref="StudySource"/>. Null unless it was given and is selected.</summary>
    public byte[]? Source { get; set; }

    /// <summary>In the form of <see cref="StoredSpec"/>. Empty unless selected.</summary>
    public byte[] Spec { get; set; } = [];

    /// <summary>The portfolio's summary when the study was accepted.</summary>
    public byte[]? Portfolio { get; set; }

    public static Timestamp? Time(long? milliseconds) =>
        milliseconds is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known).ToTimestamp() : null;

    public Study ToMessage(IEnumerable<StepRow> steps) =>
        new()
        {
            Id = Id,
            Name = Name,
            State = State,
            PortfolioId = PortfolioId ?? "",
            TariffId = TariffId ?? "",
            ParentStudyId = ParentId ?? "",
            Source = Source is null ? null : StudySource.Parser.ParseFrom(Source),
            CreateTime = Time(CreatedAt),
            EndTime = Time(EndedAt),
            TraceId = ActivityContext.TryParse(TraceParent, null, out var trace) ? trace.TraceId.ToString() : "",
            Steps = { steps.OrderBy(step => step.Place).Select(step => step.ToMessage()) },
        };
}
