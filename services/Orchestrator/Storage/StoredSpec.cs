using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// A study's spec in its row. While a study with settings newer than release 1.0 runs, its spec is sealed.
/// </summary>
/// <remarks>
/// An orchestrator of 1.0 would plan such a study without those settings. No protobuf message starts with a zero byte,
/// so it cannot read a sealed spec, and leaves the study's reports for an orchestrator that can.
/// </remarks>
internal static class StoredSpec
{
    private const byte SealByte = 0;

    public static byte[] Sealed(byte[] spec) => [SealByte, .. spec];

    public static byte[] Unsealed(byte[] stored) => stored is [SealByte, .. var spec] ? spec : stored;

    public static StudySpec Parse(byte[] stored) => StudySpec.Parser.ParseFrom(Unsealed(stored));
}
