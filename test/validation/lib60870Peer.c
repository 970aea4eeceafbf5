/*
 * The other end of an IEC 104 link on loopback, made of lib60870, which the tests find on the machine.
 *   station PORT COUNT   answers an interrogation, then reports COUNT floats, each in a frame of its own
 *   client PORT          interrogates, sends three commands, and listens for three seconds
 * Each prints what it receives, a JSON object to the line.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "cs104_connection.h"
#include "cs104_slave.h"
#include "hal_thread.h"
#include "hal_time.h"

#define GOOD IEC60870_QUALITY_GOOD

static CS101_AppLayerParameters layer;
static volatile bool wasInterrogated;

static CS101_ASDU unitOf(CS101_CauseOfTransmission cause, bool isSequence, void *first, void *second) {
  CS101_ASDU unit = CS101_ASDU_create(layer, isSequence, cause, 0, 1, false, false);
  CS101_ASDU_addInformationObject(unit, first);
  if (second) CS101_ASDU_addInformationObject(unit, second);
  return unit;
}

static bool print(CS101_ASDU unit) {
  int type = CS101_ASDU_getTypeID(unit);
  for (int i = 0; i < CS101_ASDU_getNumberOfElements(unit); i++) {
    void *object = CS101_ASDU_getElement(unit, i);
    printf("{\"type\":%d,\"cause\":%d,\"isNegative\":%d,\"address\":%d", type, CS101_ASDU_getCOT(unit),
           CS101_ASDU_isNegative(unit), InformationObject_getObjectAddress(object));
    if (type == 1) printf(",\"value\":%d,\"quality\":%d", SinglePointInformation_getValue(object), SinglePointInformation_getQuality(object));
    if (type == 5) printf(",\"value\":%d,\"quality\":%d", StepPositionInformation_getValue(object), StepPositionInformation_getQuality(object));
    if (type == 13 || type == 36) printf(",\"value\":%.9g,\"quality\":%d", MeasuredValueShort_getValue(object), MeasuredValueShort_getQuality(object));
    if (type == 36) printf(",\"timeMs\":%.0f", (double)CP56Time2a_toMsTimestamp(MeasuredValueShortWithCP56Time2a_getTimestamp(object)));
    puts("}");
  }
  return true;
}

static bool stationHears(void *unused, IMasterConnection connection, CS101_ASDU unit) { return print(unit); }

static bool clientHears(void *unused, int address, CS101_ASDU unit) { return print(unit); }

static bool answer(void *unused, IMasterConnection connection, CS101_ASDU request, uint8_t qualifier) {
  const CS101_CauseOfTransmission cause = CS101_COT_INTERROGATED_BY_STATION;
  CS101_ASDU units[] = {
      unitOf(cause, false, SinglePointInformation_create(NULL, 1, true, GOOD), NULL),
      unitOf(cause, false, DoublePointInformation_create(NULL, 2, IEC60870_DOUBLE_POINT_OFF, GOOD), NULL),
      unitOf(cause, false, StepPositionInformation_create(NULL, 3, -2, false, GOOD), NULL),
      unitOf(cause, false, BitString32_create(NULL, 4, 0xaaaa), NULL),
      unitOf(cause, false, MeasuredValueNormalized_create(NULL, 0x4001, 0.75f, GOOD), NULL),
      unitOf(cause, true, MeasuredValueScaled_create(NULL, 0x4002, -120, GOOD), MeasuredValueScaled_create(NULL, 0x4003, 55, IEC60870_QUALITY_INVALID)),
  };
  print(request);
  IMasterConnection_sendACT_CON(connection, request, false);
  for (size_t i = 0; i < sizeof units / sizeof *units; i++) IMasterConnection_sendASDU(connection, units[i]);
  IMasterConnection_sendACT_TERM(connection, request);
  return wasInterrogated = true;
}

static void tellOfLink(void *unused, IMasterConnection connection, CS104_PeerConnectionEvent event) {
  if (event == CS104_CON_EVENT_CONNECTION_CLOSED) puts("{\"isClosed\":true}");
}

static int station(int port, int count) {
  CS104_Slave slave = CS104_Slave_create(count, 100);
  layer = CS104_Slave_getAppLayerParameters(slave);
  CS104_Slave_getConnectionParameters(slave)->t3 = 1;
  CS104_Slave_setLocalAddress(slave, "127.0.0.1");
  CS104_Slave_setLocalPort(slave, port);
  CS104_Slave_setInterrogationHandler(slave, answer, NULL);
  CS104_Slave_setASDUHandler(slave, stationHears, NULL);
  CS104_Slave_setConnectionEventHandler(slave, tellOfLink, NULL);
  CS104_Slave_start(slave);
  while (!wasInterrogated) Thread_sleep(10);
  /* A millisecond apart, ending now. */
  uint64_t firstMs = Hal_getTimeInMs() - count;
  for (int i = 0; i < count; i++) {
    struct sCP56Time2a tag;
    CP56Time2a_createFromMsTimestamp(&tag, firstMs + i);
    CS104_Slave_enqueueASDU(slave, unitOf(CS101_COT_SPONTANEOUS, false, MeasuredValueShortWithCP56Time2a_create(NULL, 0x4004, 1000 + i / 32.0f, GOOD, &tag), NULL));
  }
  /* Until the test closes its input. */
  while (getchar() != EOF) {}
  return 0;
}

static int client(int port) {
  CS104_Connection connection = CS104_Connection_create("127.0.0.1", port);
  struct sCP56Time2a tag;
  CS104_Connection_setASDUReceivedHandler(connection, clientHears, NULL);
  if (!CS104_Connection_connect(connection)) return 1;
  CS104_Connection_sendStartDT(connection);
  Thread_sleep(300);
  CS104_Connection_sendInterrogationCommand(connection, CS101_COT_ACTIVATION, 1, IEC60870_QOI_STATION);
  CS104_Connection_sendProcessCommandEx(connection, CS101_COT_ACTIVATION, 1, (InformationObject)SetpointCommandShort_create(NULL, 0x6201, 50, false, 0));
  CS104_Connection_sendProcessCommandEx(connection, CS101_COT_ACTIVATION, 1, (InformationObject)SingleCommand_create(NULL, 1, false, true, 0));
  CS104_Connection_sendClockSyncCommand(connection, 1, CP56Time2a_createFromMsTimestamp(&tag, Hal_getTimeInMs()));
  Thread_sleep(3000);
  return !CS104_Connection_sendInterrogationCommand(connection, CS101_COT_ACTIVATION, 1, IEC60870_QOI_STATION);
}

int main(int count, char **arguments) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  return strcmp(arguments[1], "station") ? client(atoi(arguments[2])) : station(atoi(arguments[2]), atoi(arguments[3]));
}
