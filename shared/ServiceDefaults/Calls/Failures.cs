using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Ratewright.Portfolios;
using Status = Google.Rpc.Status;

namespace Ratewright.ServiceDefaults;

/// <summary>A call is refused for a reason other than bad input.</summary>
public sealed class RefusalException(StatusCode code, string message) : Exception(message)
{
    public StatusCode Code { get; } = code;
}

/// <summary>What a caller is told of a failure.</summary>
/// <param name="Field">The path of the field at fault; empty if no one field is.</param>
public readonly record struct CallFailure(StatusCode Code, string Message, string Field = "");

/// <summary>The one place where exceptions become statuses, for gRPC, for JSON and for the bus.</summary>
public static class Failures
{
    /// <summary>A status's name, such as INVALID_ARGUMENT.</summary>
    public static string Name(StatusCode code) =>
        code == StatusCode.OK ? "OK" : JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString());

    /// <summary>Only causes that a caller can act on are told; the rest is for the log.</summary>
    public static CallFailure Classify(Exception failure) =>
        failure switch
        {
            InputException input => new(StatusCode.InvalidArgument, input.Message, input.Field),
            NotFoundException absent => new(StatusCode.NotFound, absent.Message, absent.Field),
            RefusalException refusal => new(refusal.Code, refusal.Message),
            RpcException call => new(call.StatusCode, call.Status.Detail),
            OperationCanceledException => new(StatusCode.Cancelled, "the call was cancelled"),
            OutOfMemoryException => new(StatusCode.ResourceExhausted, "the server has too little memory for this work"),
            DamagedBlobException damaged => new(StatusCode.DataLoss, damaged.Message),
            OutageException { Outage: Outage.Full } full => new(StatusCode.ResourceExhausted, full.Message),
            OutageException outage => new(StatusCode.Unavailable, outage.Message),
            IOException when OutageException.OfDisk(failure) == Outage.Full => new(
                StatusCode.ResourceExhausted,
                "the server's temporary folder is full"
            ),
            (IOException and not InvalidProtocolBufferException) or TimeoutException => new(
                StatusCode.Unavailable,
                "the database or the blob store cannot be reached; try again"
            ),
            _ => new(StatusCode.Internal, $"the server failed with {failure.GetType().Name}; its log has the details"),
        };

    /// <summary>Whether a failure is the server's own, and so belongs in its log.</summary>
    public static bool IsServersFault(Exception failure, StatusCode code)
    {
        bool wasEndedByCaller = code is StatusCode.Cancelled or StatusCode.DeadlineExceeded;
        if (failure is RefusalException || wasEndedByCaller)
            return false;
        return failure is IOException || code is StatusCode.Internal or StatusCode.Unavailable or StatusCode.DataLoss;
    }

    /// <summary>A status with <c>ErrorInfo</c> and, where a field is at fault, <c>BadRequest</c>.</summary>
    public static Status Describe(StatusCode code, string message, string field = "")
    {
        var status = new Status
        {
            Code = (int)code,
            Message = message,
            Details = { Any.Pack(new ErrorInfo { Domain = "ratewright", Reason = Name(code) }) },
        };
        if (field.Length > 0)
        {
            var violation = new BadRequest.Types.FieldViolation { Field = field, Description = message };
            status.Details.Add(Any.Pack(new BadRequest { FieldViolations = { violation } }));
        }

        return status;
    }
}
