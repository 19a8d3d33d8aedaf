using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>The responses of steps, by name.</summary>
internal delegate byte[] Outcomes(string step);

/// <summary>One RPC of a study.</summary>
/// <param name="Request">Builds the request from the responses of the steps that it depends on.</param>
/// <param name="Gather">Puts the response in its place in the result.</param>
/// <param name="Family">Steps of one family, such as segments, report a warning once for all.</param>
internal record PlannedStep(
    string Name,
    MethodDescriptor Method,
    string[] DependsOn,
    Func<Outcomes, IMessage> Request,
    Action<StudyResult, IMessage> Gather,
    string? Family
);

/// <summary>A step whose response feeds others.</summary>
internal sealed record PlannedStep<TResponse>(PlannedStep Step) : PlannedStep(Step)
{
    public TResponse In(Outcomes outcomes) => (TResponse)Method.OutputType.Parser.ParseFrom(outcomes(Name));
}
